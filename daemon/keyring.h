/* The tokens in force. A thread of its own watches their files, so that no request waits for a
 * disk. */
#pragma once

#include "config/settings.h"
#include "proto/tokens.h"

/* The names of those who have no token of the state folder. */
#define ANONYMOUS "anonymous"
#define GIVEN_TOKEN "bootstrap"

#define KEYRING_LOOK_MICROSECONDS 200000UL

struct keyring;

/* NULL if the tokens cannot be read. */
struct keyring *keyring_start(const struct settings *settings, struct error *error);
void keyring_stop(struct keyring *keyring);

/* The rest is for any thread. */

/* Whether a token is needed. Once it is, it stays so, whatever happens to the files. */
bool keyring_is_locked(const struct keyring *keyring);

/* It rises with each change. */
unsigned keyring_edition(const struct keyring *keyring);

/* Given a token's hash, sets its name and role. The role is ROLE_NONE if it is unknown or revoked.
 */
void keyring_identify(struct keyring *keyring, struct bearer *token);
