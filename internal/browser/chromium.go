package browser

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/chromedp/chromedp"
)

type chromiumDriver struct {
	root      context.Context
	stop      func()
	timeout   time.Duration
	headed    bool
	plain     *plainDriver
	downloads string

	mu sync.Mutex
	// idle holds wiped tabs. Reusing one costs far less than a new browser context.
	idle []*tab
}

// Launch starts one Chromium process. Its sandbox is off only for root, where it cannot start.
func Launch(ctx context.Context, opts Options) (Driver, error) {
	flags, err := launchFlags(ctx, opts)
	if err != nil {
		return nil, err
	}
	// Chromium now and then crashes as it starts.
	for attempts := 3; ; attempts-- {
		driver, err := launch(ctx, opts, flags)
		if err == nil || attempts == 1 || ctx.Err() != nil {
			return driver, err
		}
	}
}

func launch(ctx context.Context, opts Options, flags []chromedp.ExecAllocatorOption) (Driver, error) {
	downloads, err := os.MkdirTemp("", "fedrig-downloads-")
	if err != nil {
		return nil, err
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.WithoutCancel(ctx), flags...)
	// chromedp logs events that it cannot decode, which a newer Chromium always has.
	root, stopRoot := chromedp.NewContext(allocator, chromedp.WithErrorf(func(string, ...any) {}))
	d := &chromiumDriver{root: root, timeout: opts.timeout(), headed: opts.Headed, plain: newPlainDriver(opts), downloads: downloads}
	d.stop = func() {
		closing, cancel := context.WithTimeout(root, 5*time.Second)
		defer cancel()
		_ = chromedp.Cancel(closing) // the process is killed next in any case
		stopRoot()
		stopAllocator()
	}
	if err := chromedp.Do(root); err != nil {
		d.Close()
		return nil, fmt.Errorf("starting the browser: %w", err)
	}
	return d, nil
}

func launchFlags(ctx context.Context, opts Options) ([]chromedp.ExecAllocatorOption, error) {
	path, err := Find(opts.Headed)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, opts.timeout())
	defer cancel()
	hashes, err := pins(ctx, opts)
	if err != nil {
		return nil, err
	}
	flags := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.WindowSize(1200, 800),
		chromedp.Flag("allow-pre-commit-input", true),
		// A process for each site and a frame for each document cost most of a scenario's
		// time. Cookie and origin rules do not depend on them.
		chromedp.Flag("disable-site-isolation-trials", true),
		chromedp.Flag("renderer-process-limit", "1"),
		chromedp.Flag("disable-features", "Translate,BackForwardCache,ProactivelySwapBrowsingInstance,RenderDocument,PaintHolding,"+
			"SpareRendererForSitePerProcess,HttpsUpgrades,PasswordLeakDetection"),
		chromedp.Flag("host-resolver-rules", "MAP *.invalid ~NOTFOUND, MAP *.example ~NOTFOUND"),
	)
	if len(hashes) > 0 {
		flags = append(flags, chromedp.Flag("ignore-certificate-errors-spki-list", strings.Join(hashes, ",")))
	}
	if opts.Headed {
		return append(flags, chromedp.VisibleWindow), nil
	}
	// Nobody looks at these frames, so they are drawn with a quarter of the pixels.
	flags = append(flags, chromedp.Flag("disable-gpu", true), chromedp.Flag("force-device-scale-factor", "0.5"))
	if runtime.GOOS == "linux" {
		flags = append(flags, chromedp.Flag("in-process-gpu", true), chromedp.Flag("enable-features", "NetworkServiceInProcess2"))
	}
	return flags, nil
}

func (d *chromiumDriver) NewSession(ctx context.Context) (Session, error) {
	d.mu.Lock()
	var t *tab
	if last := len(d.idle) - 1; last >= 0 {
		t, d.idle = d.idle[last], d.idle[:last]
	}
	d.mu.Unlock()
	if t == nil {
		var err error
		if t, err = d.openTab(ctx); err != nil {
			return nil, fmt.Errorf("opening a browser tab: %w", err)
		}
	}
	return &chromiumSession{tab: t}, nil
}

// release keeps a tab for the next session, if it can be wiped.
func (d *chromiumDriver) release(t *tab) {
	ctx, cancel := context.WithTimeout(context.Background(), d.timeout)
	defer cancel()
	if err := t.wipe(ctx); err != nil {
		t.close()
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.idle = append(d.idle, t)
}

func (d *chromiumDriver) Close() {
	d.stop()
	d.plain.Close()
	_ = os.RemoveAll(d.downloads) // a temporary folder
}
