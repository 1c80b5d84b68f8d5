// Package ordered tests that an ordered index changes no answer, and measures what it saves.
package ordered
