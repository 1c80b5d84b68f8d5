package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"

	"github.com/wendgraph/wend/bench/internal/report"
)

// outputs are opened before the run, so that a mistyped path does not waste it. Those not asked for are nil.
type outputs struct {
	text, json, markdown, profile io.Writer
	files                         []*os.File
}

func (o *options) openOutputs(stdout io.Writer) (_ *outputs, err error) {
	all := &outputs{text: stdout}
	open := func(path string) io.Writer {
		if path == "" || err != nil {
			return nil
		}
		if path == "-" {
			all.text = nil
			return stdout
		}
		var file *os.File
		if file, err = os.Create(path); err == nil {
			all.files = append(all.files, file)
		}
		return file
	}
	all.json, all.markdown, all.profile = open(o.json), open(o.markdown), open(o.profile)
	if err != nil {
		return nil, errors.Join(err, all.close())
	}
	return all, nil
}

func (o *outputs) write(r *report.Report) error {
	to := func(w io.Writer, write func(io.Writer) error) error {
		if w == nil {
			return nil
		}
		return write(w)
	}
	return errors.Join(to(o.text, r.Text), to(o.json, r.JSON), to(o.markdown, r.Markdown))
}

func (o *outputs) close() (err error) {
	for _, file := range o.files {
		err = errors.Join(err, file.Close())
	}
	return err
}

// machine describes the hardware and the Go version. It knows the processor's name only on Linux.
func machine() string {
	description := fmt.Sprintf("%d cores, %s/%s, %s", runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH, runtime.Version())
	info, _ := os.ReadFile("/proc/cpuinfo")
	if model := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); model != nil {
		return fmt.Sprintf("%s, %s", model[1], description)
	}
	return description
}
