// Package peers starts other people's software for tests: SAML products, slapd and PostgreSQL,
// all from Debian's packages in one image that image.sh builds.
//
// The containers share the machine's network and listen on loopback, because back channels
// run both ways between them and the servers of a test. That needs Docker on Linux.
package peers

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/moby/moby/api/types/container"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/wait"

	"github.com/fedrig/fedrig/internal/web"
)

//go:embed config
var config embed.FS

var image = sync.OnceValues(func() (string, error) {
	// The reaper is an image from a registry. Each test removes its own containers instead.
	if err := os.Setenv("TESTCONTAINERS_RYUK_DISABLED", "true"); err != nil {
		return "", err
	}
	_, source, _, _ := runtime.Caller(0)
	build := exec.CommandContext(context.Background(), "bash", filepath.Join(filepath.Dir(source), "image.sh"))
	build.Stderr = os.Stderr
	name, err := build.Output()
	return strings.TrimSpace(string(name)), err
})

// Container is a running peer. It is removed when its test ends, and its log is shown if that failed.
type Container struct {
	docker *testcontainers.DockerContainer
}

// recipe says how to start one container. Its folders of config are laid over each other
// in /peer, where the script "serve" runs.
type recipe struct {
	folders []string
	files   map[string][]byte
	env     map[string]string
	// hosts are names that must resolve to loopback.
	hosts []string
	ready wait.Strategy
}

func start(tb testing.TB, r recipe) Container {
	tb.Helper()
	name, err := image()
	if err != nil {
		tb.Fatalf("building the peers' image: %v", err)
	}
	files, err := r.containerFiles()
	if err != nil {
		tb.Fatal(err)
	}
	docker, err := testcontainers.Run(tb.Context(), name,
		testcontainers.WithCmd("sh", "/peer/serve"),
		testcontainers.WithLogger(log.New(io.Discard, "", 0)),
		testcontainers.WithEnv(r.env),
		testcontainers.WithFiles(files...),
		testcontainers.WithConfigModifier(func(config *container.Config) { config.StopSignal = "SIGKILL" }),
		testcontainers.WithHostConfigModifier(func(host *container.HostConfig) {
			host.NetworkMode = "host"
			for _, name := range r.hosts {
				host.ExtraHosts = append(host.ExtraHosts, name+":127.0.0.1")
			}
		}),
		testcontainers.WithWaitStrategy(r.ready))
	testcontainers.CleanupContainer(tb, docker, testcontainers.StopTimeout(0))
	if err != nil {
		tb.Fatalf("starting %s: %v", r.folders[len(r.folders)-1], err)
	}
	c := Container{docker}
	tb.Cleanup(func() {
		if tb.Failed() {
			tb.Logf("the end of the container's log:\n%s", c.logTail())
		}
	})
	return c
}

func (r recipe) containerFiles() ([]testcontainers.ContainerFile, error) {
	var files []testcontainers.ContainerFile
	add := func(name string, content []byte) {
		files = append(files, testcontainers.ContainerFile{
			Reader: bytes.NewReader(content), ContainerFilePath: path.Join("/peer", name), FileMode: 0o644,
		})
	}
	for _, folder := range r.folders {
		root := path.Join("config", folder)
		err := fs.WalkDir(config, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := config.ReadFile(name)
			add(strings.TrimPrefix(name, root), content)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	for name, content := range r.files {
		add(name, content)
	}
	return files, nil
}

// Kill ends the container's processes without warning. Its files stay.
func (c Container) Kill(tb testing.TB) {
	tb.Helper()
	if err := c.docker.Stop(tb.Context(), new(time.Duration(0))); err != nil {
		tb.Fatal(err)
	}
}

// Revive starts a killed container again, on the same ports, and waits until it serves.
func (c Container) Revive(tb testing.TB) {
	tb.Helper()
	if err := c.docker.Start(tb.Context()); err != nil {
		tb.Fatal(err)
	}
}

func (c Container) logTail() string {
	logs, err := c.docker.Logs(context.Background())
	if err != nil {
		return err.Error()
	}
	defer logs.Close()
	text, _ := io.ReadAll(logs)
	return tail(text)
}

// FreePort returns a loopback port that nothing listened on a moment ago.
func FreePort(tb testing.TB) int {
	tb.Helper()
	port, err := web.FreePort()
	if err != nil {
		tb.Fatal(err)
	}
	return port
}

// succeeds waits until a shell command in the container exits with 0.
func succeeds(format string, args ...any) wait.Strategy {
	return wait.ForExec([]string{"bash", "-c", fmt.Sprintf(format, args...)})
}

func portEnv(port int) map[string]string { return map[string]string{"PORT": strconv.Itoa(port)} }
