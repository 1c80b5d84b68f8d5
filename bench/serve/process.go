package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"

	"github.com/coder/websocket"
)

// A process is a server on a loopback port that the system chose.
type process struct {
	command *exec.Cmd
	address string
}

var servedAt = regexp.MustCompile(`ws://(127\.0\.0\.1:\d+)/`)

func startProcess(ctx context.Context, path string, args ...string) (*process, error) {
	p := &process{command: exec.CommandContext(ctx, path, args...)}
	stderr, err := p.command.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	var said strings.Builder
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if match := servedAt.FindStringSubmatch(lines.Text()); match != nil {
			p.address = match[1]
			go func() { _, _ = io.Copy(io.Discard, stderr) }()
			return p, nil
		}
		said.WriteString(lines.Text())
	}
	p.kill()
	return nil, fmt.Errorf("%s did not start: %s", path, said.String())
}

func (b *bench) startWend(ctx context.Context, args ...string) (*process, error) {
	return startProcess(ctx, b.wend, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)
}

func (p *process) kill() {
	_ = p.command.Process.Kill()
	_ = p.command.Wait()
}

// heap returns the MiB at which the server will next collect its garbage, which is twice what was last live.
func (p *process) heap() (float64, error) {
	response, err := http.Get("http://" + p.address + "/metrics")
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(page), "\ngo_memstats_next_gc_bytes ")
	text, _, _ := strings.Cut(rest, "\n")
	bytes, err := strconv.ParseFloat(text, 64)
	return bytes / (1 << 20), err
}

// serveEcho sends each message back, with the server's own WebSocket library and as little else as it can.
func serveEcho(ctx context.Context) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { listener.Close() })
	fmt.Fprintf(os.Stderr, "ws://%s/\n", listener.Addr())
	return http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		socket, err := websocket.Accept(w, r, nil)
		c := client{socket: socket}
		for err == nil {
			if err = c.read(); err == nil {
				err = socket.Write(context.Background(), websocket.MessageBinary, c.message.Bytes())
			}
		}
	}))
}
