package shell

import (
	"context"
	"fmt"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/guide"
)

const helpWidth = 78

// stepHelp returns the help text of each step, by its name in lower case.
func stepHelp() map[string]string {
	texts := map[string]string{}
	for _, step := range guide.Steps() {
		texts[strings.ToLower(step.Name)] = step.Usage + "\n" + wrapped(step.Help)
	}
	return texts
}

func wrapped(paragraph string) string {
	var b strings.Builder
	for line := range strings.Lines(text.WrapSoft(paragraph, helpWidth)) {
		b.WriteString("  " + strings.TrimSpace(line) + "\n")
	}
	return b.String()
}

func (c command) helpLine() string {
	return fmt.Sprintf("%-28s %s\n", ":"+c.name+" "+c.takes+strings.Join(c.choices, "|"), c.help)
}

// help describes a command or a step, or with no topic the shell. A word such as index can be both.
func (s *shell) help(_ context.Context, topic string) error {
	if topic == "" {
		_, err := fmt.Fprint(s.Stdout, overview())
		return err
	}
	name := strings.ToLower(strings.Trim(topic, ":.();"))
	answer := stepHelp()[name]
	if c, known := find(name); known && c.help != "" {
		answer = c.helpLine() + answer
	}
	if name == "steps" {
		answer = wrapped(strings.Join(stepNames(), " "))
	}
	if answer == "" {
		return fmt.Errorf("there is no step or command %s; :help steps lists the steps", topic)
	}
	_, err := fmt.Fprint(s.Stdout, answer)
	return err
}

func stepNames() []string {
	return slice.Map(guide.Steps(), func(step guide.Step) string { return step.Name })
}

func overview() string {
	var b strings.Builder
	for _, c := range commands() {
		if c.help != "" {
			b.WriteString(c.helpLine())
		}
	}
	return b.String() + `
Anything else is a query, and goes on over several lines while it is unfinished:
  gremlin  g.V().limit(5)
  eql      get god where generation > 2 show name
  agdb     {"SelectNodeCount":{}}

Tab completes steps, labels and keys. Up and Ctrl-R recall earlier entries.
Ctrl-C stops a query, or drops what you were typing.
`
}
