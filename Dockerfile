FROM debian:12-slim AS build
WORKDIR /src
COPY scripts/packages.sh scripts/
RUN . scripts/packages.sh && need build
COPY . .
RUN meson setup /build && ninja -C /build solvane && strip /build/solvane

FROM debian:12-slim
RUN apt-get update -qq \
    && apt-get install -y -qq --no-install-recommends ca-certificates curl libcminpack1 libglib2.0-0 \
        libinih1 libjansson4 libmicrohttpd12 libnats3.4 libopenblas0-pthread libsqlite3-0 libuv1 tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /var/lib/solvane --shell /usr/sbin/nologin solvane \
    && install -d -o solvane -g solvane /var/lib/solvane /var/lib/solvane/models /var/lib/solvane/state
COPY --from=build /build/solvane /usr/local/bin/solvane

# Off loopback the daemon needs a token: set SOLVANE_TOKEN or SOLVANE_TOKEN_FILE.
ENV SOLVANE_LISTEN=0.0.0.0:8640 SOLVANE_MODELS=/var/lib/solvane/models SOLVANE_STATE=/var/lib/solvane/state
USER 10001:10001
WORKDIR /var/lib/solvane
VOLUME /var/lib/solvane
EXPOSE 8640
HEALTHCHECK --interval=15s --timeout=5s --start-period=2m \
    CMD curl -fsSk --noproxy '*' "http${SOLVANE_TLS_CERT:+s}://127.0.0.1:${SOLVANE_LISTEN##*:}/readyz"
STOPSIGNAL SIGTERM
ENTRYPOINT ["solvane"]
CMD ["serve"]
