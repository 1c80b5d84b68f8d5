// Wend queries, imports, exports and looks after wend graph databases.
//
//	wend query --sample norse "g.V().has('name','Thor').out('parents').values('name')"
//
// "wend --help" lists the commands, and docs/cli.md is the manual.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/wendgraph/wend/cmd/wend/internal/cli"
	"github.com/wendgraph/wend/cmd/wend/internal/memory"
)

func main() {
	memory.Fit()
	signal.Ignore(syscall.SIGPIPE) // a closed pipe is then an error, and the database is closed properly
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
