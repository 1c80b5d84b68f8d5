package identity

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// ask looks up keys, puts those that are missing with their own number, and returns how many those were.
func ask(t *testing.T, m *Memo, from, to, distinct int) (missed int) {
	keys, numbers := make([]Key, to-from), make([]int32, to-from)
	for i := range keys {
		keys[i] = OfNumber(1, int64((from+i)*7919%distinct))
	}
	for i := m.Fill(numbers, keys, 0); i < len(keys); i = m.Fill(numbers, keys, i+1) {
		numbers[i] = int32(keys[i])
		m.Put(keys[i], numbers[i], "")
		missed++
	}
	for i, key := range keys {
		require.Equal(t, int32(key), numbers[i])
	}
	return missed
}

func TestAMemoMissesEachKeyOnce(t *testing.T) {
	var m Memo
	for range 2 {
		assert.Equal(t, 3000, ask(t, &m, 0, 10_000, 3000))
		assert.True(t, m.Pays())
		m.Reset()
	}
}

func TestAMemoGivesUpOnManyKeys(t *testing.T) {
	var m Memo
	ask(t, &m, 0, 1000, 1<<30)
	assert.False(t, m.Pays())

	m.Reset()
	ask(t, &m, 0, 100_000, 10)
	ask(t, &m, 0, 20_000, 1<<30)
	assert.False(t, m.Pays(), "it is full")
}

func TestKeysTellValuesApart(t *testing.T) {
	keys := map[Key]bool{None: true, Absent: true}
	for _, n := range []int64{0, 1, -1, 1<<47 - 1, -1 << 47} {
		keys[OfNumber(1, n)], keys[OfNumber(2, n)] = true, true
	}
	assert.Len(t, keys, 12)
	assert.Equal(t, None, OfNumber(1, 1<<47))
	assert.Equal(t, None, OfNumber(1, -1<<47-1))
}
