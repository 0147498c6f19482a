/* The certificate that new connections get. libmicrohttpd's callback has no context, so there is
 * one. */
#pragma once

#include <gnutls/abstract.h>

#include "config/settings.h"

/* TLS 1.2 and 1.3, with forward secrecy and authenticated encryption. */
#define TLS_PRIORITIES                                                                             \
    "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2:-RSA:-DHE-RSA:-MAC-ALL:+AEAD:%SERVER_PRECEDENCE"

/* Reads and checks the files. On failure the certificate stays as it was. Any thread. */
bool tls_load(const struct settings *settings, struct error *error);
void tls_unload(void);

/* When it expires, or NaN if there is none. */
double tls_expiry(void);

gnutls_certificate_retrieve_function3 tls_give_certificate;
