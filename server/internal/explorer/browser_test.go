package explorer_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// patience is how long a test waits for what should happen at once.
const patience = 30 * time.Second

// A browser is one tab of headless Chromium.
type browser struct {
	testing.TB
	ctx context.Context
}

// startBrowser fails the test in the end if a page threw, broke its policy or could not load a file.
func startBrowser(t testing.TB) browser {
	if testing.Short() {
		t.Skip("a browser is slow to start")
	}
	path, err := exec.LookPath("chromium")
	if err != nil {
		require.NotEqual(t, "true", os.Getenv("CI"), "the test needs Chromium: %v", err)
		t.Skipf("the test needs Chromium: %v", err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], // which turn background networking off
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1280, 900), chromedp.StartTimeout(patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium has no sandbox for root, and will not start without this
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	allocator, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopBrowser)
	ctx, closeTab := chromedp.NewContext(allocator)
	require.NoError(t, chromedp.Do(ctx))

	var listening sync.WaitGroup
	messages := chromedp.Console(ctx)
	listening.Go(func() {
		for message, err := range messages {
			isFailedQuery := strings.HasSuffix(message.URL, "/explorer/query")
			if err == nil && !isFailedQuery {
				assert.False(t, message.IsException() || message.Type == "error", "the console says: %s", message)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		listening.Wait()
	})
	return browser{t, ctx}
}

func (b browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	require.NoError(b, chromedp.Do(ctx, actions...))
}

// evaluate returns the value of some JavaScript, in which $ finds an element and graph is the graph view.
func evaluate[T any](b browser, expression string) T {
	b.Helper()
	const wrapper = `import(new URL("explorer/main.js", location)).then(async ({ results: { graph } }) => {
		const $ = (selector) => document.querySelector(selector);
		return %s;
	})`
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(wrapper, expression), chromedp.EvalAwaitPromise))
	require.NoError(b, err, expression)
	return value
}

// await waits until an expression, as a string, has a text in it.
func (b browser) await(expression, want string) {
	b.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(30 * time.Millisecond) {
		got := evaluate[string](b, "String("+expression+")")
		if strings.Contains(got, want) || time.Now().After(deadline) {
			require.Contains(b, got, want, expression)
			return
		}
	}
}

// sees waits until an element is visible, and has a text in it.
func (b browser) sees(selector, want string) {
	b.Helper()
	b.await(fmt.Sprintf("$(%[1]q)?.checkVisibility() ? $(%[1]q).innerText : '(not visible)'", selector), want)
}

func (b browser) open(url string) {
	b.Helper()
	b.do(chromedp.Navigate(url))
	b.sees("#totals", "nodes")
}

func (b browser) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b browser) press(keys string, modifiers ...chromedp.Modifier) {
	b.Helper()
	b.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// write puts a text in the query box in place of what is there, as pasting does.
func (b browser) write(text string) {
	b.Helper()
	evaluate[bool](b, fmt.Sprintf("($('#query').focus(), $('#query').select(), document.execCommand('insertText', false, %q))", text))
}

func (b browser) run(text string) {
	b.Helper()
	b.write(text)
	b.press(kb.Enter, kb.ModifierCtrl)
}

// pointAt returns where in the window a node is drawn, once the picture has come to rest.
func (b browser) pointAt(caption string) (x, y float64) {
	b.Helper()
	b.await("await new Promise(requestAnimationFrame) && graph.canvas.ariaBusy", "false")
	point := evaluate[[2]float64](b, fmt.Sprintf(`[...graph.scene.nodes.values()].filter((node) => node.caption === %q).flatMap((node) => {
		const { left, top } = graph.canvas.getBoundingClientRect();
		return [left + node.screenX, top + node.screenY];
	})`, caption))
	return point[0], point[1]
}
