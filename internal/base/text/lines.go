package text

import "io"

// UnixLines returns a reader of r in which each CRLF or lone CR is an LF. It never waits to see what follows a CR.
func UnixLines(r io.Reader) io.Reader { return &unixLines{source: r} }

type unixLines struct {
	source  io.Reader
	afterCR bool
}

func (u *unixLines) Read(p []byte) (kept int, err error) {
	for kept == 0 && err == nil && len(p) > 0 {
		var n int
		n, err = u.source.Read(p)
		for _, b := range p[:n] {
			second := u.afterCR && b == '\n'
			u.afterCR = b == '\r'
			if u.afterCR {
				b = '\n'
			}
			if !second {
				p[kept] = b
				kept++
			}
		}
	}
	return kept, err
}
