/* libnats is loaded when it is first needed, as OpenSSL behind it would slow every command's start.
 */
#pragma once

#include <glib.h>
#include <nats/nats.h>

#include "config/settings.h"

#define LIBNATS_FILE                                                                               \
    "libnats.so." G_STRINGIFY(NATS_VERSION_MAJOR) "." G_STRINGIFY(NATS_VERSION_MINOR)

/* clang-format off */
#define NATS_FUNCTIONS(each)                                                                       \
    each(_CloseAndWait) each(_GetLastError) each(Status_GetText) each(Inbox_Create)                \
    each(Inbox_Destroy)                                                                            \
    each(Options_Create) each(Options_Destroy) each(Options_SetServers) each(Options_SetName)      \
    each(Options_SetUserInfo) each(Options_SetToken) each(Options_SetUserCredentialsFromFiles)     \
    each(Options_SetSecure) each(Options_LoadCATrustedCertificates)                                \
    each(Options_LoadCertificatesChain) each(Options_SetPingInterval) each(Options_SetMaxPingsOut) \
    each(Options_SetMaxReconnect) each(Options_SetReconnectWait) each(Options_SetReconnectJitter)  \
    each(Options_SetWriteDeadline) each(Options_SetSendAsap) each(Options_SetErrorHandler)         \
    each(Options_SetDisconnectedCB) each(Options_SetReconnectedCB)                                 \
    each(Connection_Connect) each(Connection_Destroy) each(Connection_Status)                      \
    each(Connection_GetMaxPayload) each(Connection_GetLastError) each(Connection_Publish)          \
    each(Connection_PublishRequest) each(Connection_PublishMsg) each(Connection_SubscribeSync)     \
    each(Connection_QueueSubscribeSync) each(Connection_FlushTimeout)                              \
    each(Subscription_NextMsg) each(Subscription_Unsubscribe) each(Subscription_Destroy)           \
    each(Msg_Create) each(Msg_Destroy) each(Msg_GetSubject) each(Msg_GetReply) each(Msg_GetData)   \
    each(Msg_GetDataLength) each(MsgHeader_Set) each(MsgHeader_Values)
/* clang-format on */
#define NATS_MEMBER(name) __typeof__(nats##name) *(name);

extern struct libnats {
    NATS_FUNCTIONS(NATS_MEMBER)
} nats;

/* Loads it, and makes options with the settings' servers, credentials and TLS. NULL on failure. */
natsOptions *libnats_options(const struct settings *settings, struct error *error);

/* A time to wait, of at least a millisecond. */
static inline int64_t libnats_milliseconds(double seconds)
{
    return MAX((int64_t)(seconds * 1000), 1);
}

/* What this thread's last call failed with. */
const char *libnats_reason(natsStatus status, char *out, size_t size);
