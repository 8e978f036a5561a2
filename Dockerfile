# Build it with `make image`, which compiles the static binary into the build context.
# It has no browser, so `fedrig test` needs `--driver http` here.
FROM scratch
COPY ca-certificates.crt /etc/ssl/certs/
COPY --chown=65532:65532 empty /data
COPY --chown=65532:65532 empty /tmp
COPY fedrig /fedrig
USER 65532:65532
# Names under .localhost may be the aliases of other containers here.
ENV HOME=/data FEDRIG_DATA=/data FEDRIG_LOCALHOST_DNS=1
WORKDIR /data
ENTRYPOINT ["/fedrig"]
CMD ["--help"]
