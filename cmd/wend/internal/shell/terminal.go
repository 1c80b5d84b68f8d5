package shell

import (
	"errors"

	"github.com/peterh/liner"
)

// A terminal edits lines. Between prompts it is in the mode that it was found in, so that nothing which
// ends the process then can leave it without echo.
type terminal struct {
	editor         *liner.State
	usual, editing liner.ModeApplier
	history        history
	warn           func(format string, args ...any)
}

func openTerminal(complete liner.WordCompleter, warn func(string, ...any)) *terminal {
	t := &terminal{history: userHistory(), warn: warn}
	t.usual, _ = liner.TerminalMode()
	t.editor = liner.NewLiner()
	t.editing, _ = liner.TerminalMode()
	t.editor.SetCtrlCAborts(true)
	t.editor.SetMultiLineMode(true)
	t.editor.SetTabCompletionStyle(liner.TabPrints)
	t.editor.SetWordCompleter(complete)
	lines, err := t.history.load(liner.HistoryLimit)
	for _, line := range lines {
		t.editor.AppendHistory(line)
	}
	t.checkHistory(err)
	return t
}

func (t *terminal) ask(prompt string) (string, error) {
	apply(t.editing)
	defer apply(t.usual)
	line, err := t.editor.Prompt(prompt)
	if errors.Is(err, liner.ErrPromptAborted) {
		return "", errAbandoned
	}
	return line, err
}

func apply(mode liner.ModeApplier) {
	if mode != nil {
		_ = mode.ApplyMode()
	}
}

func (t *terminal) remember(entry string) {
	for _, line := range historyLines(entry) {
		t.editor.AppendHistory(line)
		t.checkHistory(t.history.add(line))
	}
}

func (t *terminal) checkHistory(err error) {
	if err != nil {
		t.warn("history will not be saved: %v", err)
		t.history = ""
	}
}

func (t *terminal) close() { _ = t.editor.Close() }
