package cli

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend/cmd/wend/internal/lang"
)

// A value is a flag that is checked as it is read, so that a bad one is wrong usage.
type value struct {
	placeholder string
	initial     string
	set         func(string) error
}

func (v value) String() string     { return v.initial }
func (v value) Type() string       { return v.placeholder }
func (v value) Set(s string) error { return v.set(s) }

// choice adds a flag that takes one of a few words.
func choice[T ~string](command *cobra.Command, target *T, name string, words []string, usage string) {
	command.Flags().Var(value{strings.Join(words, "|"), string(*target), func(s string) error {
		s = strings.ToLower(s)
		if !slices.Contains(words, s) {
			return fmt.Errorf("use one of %s", strings.Join(words, ", "))
		}
		*target = T(s)
		return nil
	}}, name, usage)
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// path is a flag that cannot be empty, as it would be if a script's variable were unset.
func path(target *string, placeholder string) value {
	return value{placeholder, "", func(s string) error {
		if *target != "" {
			return errors.New("it can be given only once")
		}
		*target = s
		if s == "" {
			return errors.New("the path is empty")
		}
		return nil
	}}
}

var (
	sizeForm = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$`)
	units    = map[string]float64{"": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}
)

func size[T int | int64](target *T, initial int64) value {
	return value{"SIZE", fmt.Sprintf("%dMiB", initial>>20), func(s string) error {
		var bytes float64
		if parts := sizeForm.FindStringSubmatch(strings.ToLower(s)); parts != nil {
			bytes, _ = strconv.ParseFloat(parts[1], 64)
			bytes = math.Floor(bytes * units[parts[2]])
		}
		*target = T(bytes)
		if bytes < 1 || bytes > 1<<60 || float64(*target) != bytes {
			return errors.New("use a size such as 4096, 512MiB or 2GiB")
		}
		return nil
	}}
}

func count(target *int, initial, most int) value {
	return value{"N", strconv.Itoa(initial), func(s string) (err error) {
		*target, err = strconv.Atoi(s)
		if err != nil || *target < 1 || *target > most {
			return fmt.Errorf("use a whole number from 1 to %d", most)
		}
		return nil
	}}
}

func duration(target *time.Duration) value {
	return value{"TIME", "", func(s string) (err error) {
		*target, err = time.ParseDuration(s)
		if err != nil || *target < 0 {
			return errors.New("use a time such as 500ms, 30s or 2m")
		}
		return nil
	}}
}

// character is a flag that takes one character which passes a test, or its name.
func character(target *rune, allowed func(rune) bool, advice string) value {
	names := map[string]rune{"tab": '\t', `\t`: '\t', "space": ' ', "comma": ',', "semicolon": ';', "pipe": '|', "point": '.', "dot": '.'}
	return value{"CHAR", "", func(s string) error {
		*target = names[strings.ToLower(s)]
		if utf8.RuneCountInString(s) == 1 {
			*target, _ = utf8.DecodeRuneInString(s)
		}
		if *target == 0 || !allowed(*target) {
			return errors.New(advice)
		}
		return nil
	}}
}

func columnTypes(target *map[string]string) value {
	return value{"COLUMN=TYPE", "", func(s string) error {
		at := strings.LastIndexByte(s, '=') // a column's name may have one too
		if at < 1 || at == len(s)-1 {
			return errors.New("use COLUMN=TYPE, such as zip=string")
		}
		if *target == nil {
			*target = map[string]string{}
		}
		(*target)[s[:at]] = s[at+1:]
		return nil
	}}
}

var parameterName = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

func parameters(target map[string]any) value {
	return value{"NAME=LITERAL", "", func(s string) error {
		name, text, found := strings.Cut(s, "=")
		if !found || !parameterName.MatchString(name) {
			return errors.New("use NAME=LITERAL, such as age=36")
		}
		literal, ok := lang.Literal(text)
		if !ok {
			return fmt.Errorf(`the value must be a Gremlin literal, such as 36 or [1,2], and text needs quotes: "%s='Ada'"`, name)
		}
		target[name] = literal
		return nil
	}}
}

// arguments checks that a command has from least to most arguments, and otherwise says what it wants.
func arguments(least, most int, wanted string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%s takes %s", command.Name(), wanted)
		}
		return nil
	}
}
