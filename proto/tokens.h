/* Bearer tokens, and the file that holds their hashes. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"

#define TOKENS_FILE "tokens.json"

/* Each may do all that those before it may. */
enum role {
    ROLE_NONE,
    ROLE_READ,
    ROLE_INGEST,
    ROLE_ADMIN,
    ROLE_COUNT
};

extern const char *const role_names[ROLE_COUNT];

/* ROLE_NONE for any other word. */
enum role role_find(const char *name);

enum {
    BEARER_NAME_SIZE = 65,
    BEARER_HASH_BYTES = 32,
    BEARER_SECRET_SIZE = 257,
};

struct bearer {
    char name[BEARER_NAME_SIZE];
    enum role role;
    unsigned char hash[BEARER_HASH_BYTES];
    double created, revoked; /* the latter is NaN while it holds */
};

/* A revoked token stays listed, so that revoking the last one does not open the daemon to all. */
struct tokens {
    size_t count;
    struct bearer *items;
};

/* A plain SHA-256 is enough for a random secret, which no dictionary holds. */
void bearer_hash(struct span secret, unsigned char hash[BEARER_HASH_BYTES]);

/* Makes a secret of 256 random bits, and sets the token's hash. */
bool bearer_make_secret(struct bearer *token, char secret[BEARER_SECRET_SIZE], struct error *error);

/* The secret that is given as text, or else in a file; empty if both are. The error quotes neither.
 */
bool bearer_take_secret(const char *text, const char *path, char secret[BEARER_SECRET_SIZE],
                        struct error *error);

/* As the file has it. */
json_t *bearer_to_json(const struct bearer *token);
bool bearer_from_json(json_t *json, struct bearer *token, struct error *error);

/* Keeps others from changing the file until the descriptor is closed. Or -1. */
int tokens_lock(const char *folder, struct error *error);

/* Fills an empty list from a state folder. With no file there, it stays empty. */
bool tokens_load(struct tokens *tokens, const char *folder, struct error *error);

/* The file changes whole or not at all, and only the folder's owner can read it. */
bool tokens_save(const struct tokens *tokens, const char *folder, struct error *error);

void tokens_add(struct tokens *tokens, const struct bearer *token);
void tokens_clear(struct tokens *tokens);
