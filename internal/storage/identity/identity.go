// Package identity recognizes a value that has been met before, without reading or hashing it.
// Equal strings in a column mostly share their memory, so an address serves to tell them.
package identity

import "unsafe"

// A Key stands for one value, for as long as that value is kept alive. A value may have several keys.
type Key uint64

const (
	// None is the key of the values that have no other. It stands for nothing.
	None Key = 0
	// Absent stands for the lack of a value.
	Absent Key = 1
)

const (
	payloadBits = 48
	longestText = 256 // so that keeping one alive costs little
	isText      = 1 << 63
)

// OfText returns the key of a string, from its address and length.
func OfText(data unsafe.Pointer, length uint64) Key {
	address := uint64(uintptr(data))
	if length > longestText || address>>payloadBits != 0 {
		return None
	}
	return Key(isText | length<<payloadBits | address)
}

// OfNumber returns the key of a value that a kind, which is not zero, and a number describe in full.
func OfNumber(kind uint8, n int64) Key {
	shifted := uint64(n) + 1<<(payloadBits-1)
	if shifted>>payloadBits != 0 {
		return None
	}
	return Key(uint64(kind)<<payloadBits | shifted)
}
