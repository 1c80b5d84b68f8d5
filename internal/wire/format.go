package wire

import (
	"mime"
	"strings"
)

// A Format is a way to write messages.
type Format uint8

// The formats. Those without types lose the difference between a set and a list, or an Int and a Long,
// and their elements are read back as maps.
const (
	GraphBinary Format = iota
	// GraphBinaryStrings is GraphBinary in which each row is the string that the Gremlin Console prints.
	GraphBinaryStrings
	GraphSON3
	GraphSON3Untyped
	GraphSON2
	GraphSON2Untyped
	GraphSON1Untyped
)

var mediaTypes = [...]string{
	GraphBinary:        "application/vnd.graphbinary-v1.0",
	GraphBinaryStrings: "application/vnd.graphbinary-v1.0-stringd",
	GraphSON3:          "application/vnd.gremlin-v3.0+json",
	GraphSON3Untyped:   "application/vnd.gremlin-v3.0+json;types=false",
	GraphSON2:          "application/vnd.gremlin-v2.0+json",
	GraphSON2Untyped:   "application/vnd.gremlin-v2.0+json;types=false",
	GraphSON1Untyped:   "application/vnd.gremlin-v1.0+json;types=false",
}

// String returns the format's media type.
func (f Format) String() string { return mediaTypes[f] }

// IsJSON reports whether the format is one of GraphSON's.
func (f Format) IsJSON() bool { return f >= GraphSON3 }

func (f Format) hasTypes() bool { return f <= GraphSON3 || f == GraphSON2 }

// FormatOf returns the format of a media type. Plain application/json is GraphSON 3.
func FormatOf(mediaType string) (Format, bool) {
	name, params, err := mime.ParseMediaType(mediaType)
	if err != nil {
		return 0, false
	}
	if name == "application/json" {
		name = GraphSON3.String()
	}
	if strings.EqualFold(params["types"], "false") {
		name += ";types=false"
	}
	return exactFormat([]byte(name))
}

func exactFormat(mediaType []byte) (Format, bool) {
	for format, name := range mediaTypes {
		if name == string(mediaType) {
			return Format(format), true
		}
	}
	return 0, false
}

// AppendPrefix appends what goes before a request in a binary frame: the length of the media type, as one byte,
// and its text.
func (f Format) AppendPrefix(b []byte) []byte {
	return append(append(b, byte(len(f.String()))), f.String()...)
}

// CutPrefix splits a binary frame into the format that its prefix names and the request.
// If there is no prefix of a known format, it returns GraphBinary, the whole frame and false.
func CutPrefix(frame []byte) (format Format, request []byte, found bool) {
	if len(frame) == 0 || len(frame) <= int(frame[0]) {
		return GraphBinary, frame, false
	}
	end := 1 + int(frame[0])
	format, found = exactFormat(frame[1:end])
	if !found {
		format, found = FormatOf(string(frame[1:end]))
	}
	if !found {
		return GraphBinary, frame, false
	}
	return format, frame[end:], true
}
