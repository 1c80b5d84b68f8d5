package explorer_test

import (
	"net/url"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"github.com/wendgraph/wend/server"
)

// TestThePage has all its parts share one tab, since starting a browser costs more than they do.
func TestThePage(t *testing.T) {
	ctx := startBrowser(t).ctx
	s := norse(t)
	browser{t, ctx}.open(s.url)
	for _, part := range []struct {
		name string
		test func(browser, *site)
	}{
		{"completion and history", testCompletionAndHistory},
		{"views", testViews},
		{"pointer", testPointer},
		{"keyboard", testKeyboard},
		{"languages", testLanguages},
		{"data stays text", testDataStaysText},
		{"a link does not run", testLink},
		{"dark mode", testDarkMode},
		{"a large result", testLargeResult},
	} {
		t.Run(part.name, func(t *testing.T) { part.test(browser{t, ctx}, &site{t, s.db, s.url}) })
	}
}

func testCompletionAndHistory(b browser, _ *site) {
	b.write("g.V().hasLa")
	b.press("b")
	b.sees("#suggestions", "hasLabel(")
	b.press(kb.Tab + "'dw")
	b.sees("#suggestions", "dwarf")
	b.press(kb.Tab + ")")
	b.await("$('#query').value", "g.V().hasLabel('dwarf')")
	b.press(kb.Enter, kb.ModifierCtrl)
	b.sees("#status", "2 nodes")

	b.write("a draft")
	b.press(kb.ArrowUp, kb.ModifierCtrl)
	b.await("$('#query').value", "dwarf")
	b.press(kb.ArrowDown, kb.ModifierCtrl)
	b.await("$('#query').value", "a draft")
}

func testViews(b browser, _ *site) {
	b.run("g.inject(9007199254740993)")
	b.sees("#table-view td", "9007199254740993")
	b.click("[aria-controls=json-view]")
	b.sees("#json-view", "9007199254740993")
	b.write("g.V().values('hall')")
	b.click("#plan")
	b.sees("#plan-view pre", "hall")
	b.click("#profile")
	b.sees("#plan-view table", "hall")

	b.click("[aria-label='Keys of god']")
	b.click("[title='gender: string']")
	b.sees("#table-view", "female\t")
	b.click("[title=made]")
	b.sees("#legend", "wide edge\n2")
}

func testPointer(b browser, _ *site) {
	b.run("g.V().has('name', 'Mjolnir')")
	b.sees("#status", "1 node, 0 edges")
	x, y := b.pointAt("Mjolnir")
	b.do(chromedp.MouseClickXY(x, y))
	b.sees("#inspector dl", "hammer")
	b.do(chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
	b.sees("#status", "4 nodes, 2 edges")
	b.await("[...graph.scene.edges.values()].map((edge) => edge.label + edge.links.length).sort()", "made3,wields1")
}

func testKeyboard(b browser, _ *site) {
	b.run("g.V().has('name', 'Buri')")
	b.sees("#status", "1 node, 0 edges")
	b.do(chromedp.Focus(chromedp.CSS("#canvas")))
	b.press(kb.ArrowRight)
	b.sees("#inspector", "Buri")
	b.press(kb.Enter)
	b.sees("#status", "2 nodes, 1 edge")
	b.press("e")
	b.sees("#inspector strong", "parents")
	b.press("n" + kb.Delete)
	b.sees("#status", "1 node, 0 edges")
	b.press("/")
	b.await("document.activeElement.id", "query")

	b.run("g.inject(1).repeat(constant(1)).until(is(2))")
	b.sees("#status", "Running")
	b.press(kb.Escape)
	b.sees("#status", "Stopped")
}

func testLanguages(b browser, _ *site) {
	for _, c := range []struct{ language, mistaken, marked, right, result string }{
		{"eql", "get god where name == 1", "=", "get dwarf show name", "Eitri"},
		{"agdb", `{"Search": nope}`, "nope", `{"SelectNodeCount": {}}`, "24"},
		{"gremlin", "g.V().has('😀😀😀😀').outt()", "outt", "g.V(9).values('hall')", "Bilskirnir"},
	} {
		b.click("label:has([value=" + c.language + "])")
		b.run(c.mistaken)
		b.sees("#error", "line 1, column")
		b.sees(".mistake", c.marked)
		b.run(c.right)
		b.sees("#table-view", c.result)
	}
}

func testDataStaysText(b browser, _ *site) {
	const markup = `<i id="made">it's</i>`
	const literal = `'<i id="made">it\'s</i>'`
	b.run("g.addV(" + literal + ").property('name', " + literal + ").property(" + literal + ", 1)")
	b.sees("#legend", markup)
	b.sees("#schema", markup)
	b.do(chromedp.MouseClickXY(b.pointAt(markup)))
	b.sees("#inspector dl", markup)
	b.run("g.inject(" + literal + ")")
	b.sees("#table-view", markup)
	b.click("#schema [title^='<i']") // whose query must quote the label
	b.sees("#legend", markup)
	b.await("$('#made')", "null")
}

func testLink(b browser, s *site) {
	const query = "g.V().drop()"
	before := s.nodeCount()
	b.do(chromedp.Navigate("about:blank"))
	b.open(s.url + "#language=gremlin&query=" + url.QueryEscape(query))
	b.sees("#from-link", "has not run")
	b.await("$('#query').value", query)
	b.await("$('#history').textContent", "dwarf")

	b.run("g.inject('a & b')")
	b.sees("#table-view", "a & b")
	assert.Equal(b, before, s.nodeCount())
	b.click("#copy-link")
	b.await("location.hash", "query=g.inject%28%27a+%26+b%27%29")
}

func testDarkMode(b browser, _ *site) {
	const corner = "graph.canvas.getContext('2d').getImageData(0, 0, 1, 1).data"
	b.click("[aria-controls=graph-view]")
	b.click("#theme")
	b.await(corner, "255,255,255")
	b.click("#theme")
	b.await(corner, "24,29,34")
}

func testLargeResult(b browser, _ *site) {
	b.open(serve(b, crowd(2100), server.Options{}).url)
	b.run("g.V()")
	b.sees("#status", "2,000 nodes, 3,998 edges")
	b.sees("#notes", "Only the first 2,000 nodes are drawn.")
	b.click("[aria-controls=table-view]")
	b.click("#table-view .more")
	b.sees("#table-view .more", "Showing 400 of 2,100 rows")
	b.await("graph.scene.bodies.every((body) => Number.isFinite(body.x + body.y))", "true")
}

// BenchmarkFrames times the frames in which 2,000 nodes and 3,998 edges move into place. A frame's script is its
// layout and its calls to the canvas. Its interval includes the rendering, and is 16.7 ms at best.
func BenchmarkFrames(t *testing.B) {
	b := startBrowser(t)
	b.open(serve(t, crowd(2000), server.Options{}).url)
	b.write("g.V()")
	const measure = `new Promise((resolve) => {
		const request = requestAnimationFrame;
		const scripts = [], intervals = [];
		let last = 0;
		const quantile = (all, share) => all.sort((a, b) => a - b)[Math.floor(share * all.length)];
		window.requestAnimationFrame = (frame) => request((time) => {
			const start = performance.now();
			frame(time);
			if (last > 0) {
				scripts.push(performance.now() - start);
				intervals.push(time - last);
			}
			last = time;
			if (graph.canvas.ariaBusy === "true" || scripts.length < 100) return;
			window.requestAnimationFrame = request;
			resolve({ "script-ms": quantile(scripts, 0.5), "interval-ms": quantile(intervals, 0.5), "p95-interval-ms": quantile(intervals, 0.95) });
		});
		$("#run").click();
	})`
	for t.Loop() {
		for unit, value := range evaluate[map[string]float64](b, measure) {
			t.ReportMetric(value, unit)
		}
	}
}
