# Build it with `make image`, which compiles the static binary into the build context.
# It has no browser, so `fedrig test` needs `--driver http` here.
FROM scratch
COPY ca-certificates.crt /etc/ssl/certs/
COPY --chown=65532:65532 empty /data
COPY --chown=65532:65532 empty /tmp
COPY fedrig /fedrig
USER 65532:65532
ENV HOME=/data
WORKDIR /data
ENTRYPOINT ["/fedrig"]
CMD ["--help"]
