#include "daemon/http/tls.h"

#include <glib.h>
#include <gnutls/x509.h>
#include <math.h>
#include <pthread.h>
#include <time.h>

#include "base/log.h"

enum {
    LONGEST_CHAIN = 16
};

/* As PEM. Each handshake gets its own copy, so that a reload cannot pull one from under it. */
struct identity {
    gnutls_datum_t chain, key;
    double expiry;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct identity current = {.expiry = NAN};

static bool read_file(const char *path, gnutls_datum_t *text, struct error *error)
{
    GError *failure = NULL;
    char *data = NULL;
    gsize length = 0;
    bool is_read = g_file_get_contents(path, &data, &length, &failure) ||
                   error_fail(error, ERROR_FAILED, "%s", failure->message);
    *text = (gnutls_datum_t){(unsigned char *)data, (unsigned)length};
    g_clear_error(&failure);
    return is_read;
}

static bool check(struct identity *identity, struct error *error)
{
    gnutls_certificate_credentials_t pair;
    gnutls_x509_crt_t *chain;
    unsigned length;
    if (gnutls_certificate_allocate_credentials(&pair) < 0)
        return error_fail(error, ERROR_FAILED, "out of memory");
    int result = gnutls_certificate_set_x509_key_mem(pair, &identity->chain, &identity->key,
                                                     GNUTLS_X509_FMT_PEM);
    if (result >= 0)
        result = gnutls_certificate_get_x509_crt(pair, 0, &chain, &length);
    gnutls_certificate_free_credentials(pair);
    if (result < 0)
        return error_fail(error, ERROR_FAILED,
                          "%s Both must be PEM, the key with no password, and the certificate "
                          "before those that sign it",
                          gnutls_strerror(result));
    identity->expiry = (double)gnutls_x509_crt_get_expiration_time(chain[0]);
    for (unsigned i = 0; i < length; i++)
        gnutls_x509_crt_deinit(chain[i]);
    gnutls_free(chain);
    return true;
}

static void release(struct identity *identity)
{
    if (identity->key.data)
        gnutls_memset(identity->key.data, 0, identity->key.size);
    g_free(identity->key.data);
    g_free(identity->chain.data);
}

static void replace(struct identity fresh)
{
    pthread_mutex_lock(&lock);
    release(&current);
    current = fresh;
    pthread_mutex_unlock(&lock);
}

bool tls_load(const struct settings *settings, struct error *error)
{
    if (!*settings->tls_cert != !*settings->tls_key)
        return error_fail(error, ERROR_USAGE, "give both tls_cert and tls_key, or neither");
    if (!*settings->tls_cert)
        return true;
    struct identity fresh = {0};
    if (!read_file(settings->tls_cert, &fresh.chain, error) ||
        !read_file(settings->tls_key, &fresh.key, error) || !check(&fresh, error)) {
        error_prefix(error, "cannot use the certificate %s with the key %s: ", settings->tls_cert,
                     settings->tls_key);
        release(&fresh);
        return false;
    }
    if (fresh.expiry < (double)time(NULL))
        log_warning("the certificate %s has expired", settings->tls_cert);
    replace(fresh);
    return true;
}

void tls_unload(void)
{
    replace((struct identity){.expiry = NAN});
}

double tls_expiry(void)
{
    pthread_mutex_lock(&lock);
    double expiry = current.expiry;
    pthread_mutex_unlock(&lock);
    return expiry;
}

int tls_give_certificate(gnutls_session_t session, const struct gnutls_cert_retr_st *wish,
                         gnutls_pcert_st **chain, unsigned *length, gnutls_ocsp_data_st **proofs,
                         unsigned *proof_count, gnutls_privkey_t *key, unsigned *flags)
{
    (void)session, (void)wish;
    *proofs = NULL;
    *proof_count = 0;
    *flags = GNUTLS_CERT_RETR_DEINIT_ALL;
    *length = LONGEST_CHAIN;
    *chain = gnutls_calloc(LONGEST_CHAIN, sizeof **chain);
    *key = NULL;
    pthread_mutex_lock(&lock);
    bool is_made =
        *chain && gnutls_privkey_init(key) >= 0 &&
        gnutls_privkey_import_x509_raw(*key, &current.key, GNUTLS_X509_FMT_PEM, NULL, 0) >= 0 &&
        gnutls_pcert_list_import_x509_raw(*chain, length, &current.chain, GNUTLS_X509_FMT_PEM,
                                          GNUTLS_X509_CRT_LIST_SORT) >= 0;
    pthread_mutex_unlock(&lock);
    if (is_made)
        return 0;
    gnutls_privkey_deinit(*key);
    gnutls_free(*chain);
    return -1;
}
