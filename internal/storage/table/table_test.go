package table_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/storage/table"
)

func forSeeds(t *testing.T, seeds int, test func(*testing.T, *rand.Rand)) {
	if testing.Short() {
		seeds = seeds/10 + 1
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(uint64(seed), 0))) })
	}
}

// recent mostly picks the last version, and else an older one, as a clone or a rollback does.
func recent[T any](random *rand.Rand, versions []T) T {
	if random.IntN(3) == 0 {
		return versions[random.IntN(len(versions))]
	}
	return versions[len(versions)-1]
}

type vecVersion struct {
	vec    table.Vec[int]
	writer table.Stamp
	want   map[uint32]int
	length uint32
}

func (v *vecVersion) write(random *rand.Rand) {
	reach := []uint32{1, 3, table.PageSize, 100 * table.PageSize}[random.IntN(1+random.IntN(4))]
	i := v.length + random.Uint32N(reach)
	if random.IntN(2) == 0 {
		i = v.length - min(v.length, 1+random.Uint32N(reach))
	}
	v.want[i], v.length = random.Int(), max(v.length, i+1)
	v.vec.Set(v.writer, i, v.want[i])
}

func TestVecVersionsAreIndependent(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, random *rand.Rand) {
		versions := []*vecVersion{{writer: table.NewStamp(), want: map[uint32]int{}}}
		for range 400 {
			v := recent(random, versions)
			v.write(random)
			if random.IntN(8) == 0 {
				v.writer = v.writer.Next()
				versions = append(versions, &vecVersion{v.vec, table.NewStamp(), maps.Clone(v.want), v.length})
			}
		}
		written := map[uint32]int{}
		for _, v := range versions {
			maps.Copy(written, v.want)
		}
		for _, v := range versions {
			require.Equal(t, v.length, v.vec.Len())
			reader := table.NewReader(&v.vec)
			for i := range written {
				run := append(slices.Clip(v.vec.Run(i)[:min(1, len(v.vec.Run(i)))]), 0)
				if got, want := [3]int{v.vec.Get(i), *reader.At(i), run[0]}, v.want[i]; got != [3]int{want, want, want} {
					require.Failf(t, "wrong item", "item %d is %v, not %d", i, got, want)
				}
			}
		}
	})
}

func TestGatherReadsWhatGetDoes(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, random *rand.Rand) {
		v := vecVersion{writer: table.NewStamp(), want: map[uint32]int{}}
		for range 300 {
			v.write(random)
		}
		indexes := make([]uint32, 1+random.IntN(1200))
		for i, first := 0, random.Uint32N(v.length); i < len(indexes); i++ {
			indexes[i] = first + uint32(i)
		}
		if a, b := random.IntN(len(indexes)), random.IntN(len(indexes)); random.IntN(2) == 0 {
			indexes[a], indexes[b] = indexes[b], indexes[a]
		}
		for _, i := range indexes[:len(indexes)/2] {
			v.vec.Set(v.writer, i, int(i))
		}
		for room := new(table.Room[int]); len(indexes) > 0; {
			for _, item := range table.Gather(&v.vec, indexes, room) {
				require.Equal(t, v.vec.Get(indexes[0]), item)
				indexes = indexes[1:]
			}
		}
	})
}

func TestStampsNeverRepeat(t *testing.T) {
	seen, line := map[table.Stamp]bool{0: true}, table.Stamp(0)
	for range 10_000 {
		line = line.Next()
		seen[line], seen[table.NewStamp()] = true, true
	}
	assert.Len(t, seen, 20_001)
}

func TestVecForksWriteAtOnce(t *testing.T) {
	var base table.Vec[int]
	base.Set(table.NewStamp(), 10, -1)
	var forks sync.WaitGroup
	for n := range 4 {
		forks.Go(func() {
			fork, writer := base, table.NewStamp()
			for i := uint32(11); i < 100*table.PageSize; i += 7 {
				fork.Set(writer, i, n)
			}
			for i := uint32(11); i < 100*table.PageSize; i += 7 * 64 {
				assert.Equal(t, n, fork.Get(i))
			}
			assert.Equal(t, []int{-1, 0}, []int{base.Get(10), base.Get(11)})
		})
	}
	forks.Wait()
}

func TestStackKeepsItsSnapshots(t *testing.T) {
	var stack table.Stack[int]
	stack.Push(table.NewStamp(), 1)
	snapshot := stack
	top, _ := stack.Pop()
	_, more := stack.Pop()
	stack.Push(table.NewStamp(), 2)
	assert.Equal(t, []any{1, false, 2, 1}, []any{top, more, stack.Get(0), snapshot.Get(0)})
}

type hintsVersion struct {
	hints  table.Hints
	hashes map[uint32]uint32 // by handle
}

func (v *hintsVersion) verify(hash, handle uint32) bool { return v.hashes[handle] == hash }

// set takes 0 for no hash.
func (v *hintsVersion) set(handle, hash uint32) {
	if old := v.hashes[handle]; old != 0 {
		delete(v.hashes, handle)
		v.hints.Remove(old, v.verify)
	}
	if hash != 0 {
		v.hashes[handle] = hash
		v.hints.Add(hash, handle, v.verify)
	}
}

func TestHintsMissNothingInAnyVersion(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, random *rand.Rand) {
		versions := []*hintsVersion{{hashes: map[uint32]uint32{}}}
		for range 30 {
			base := recent(random, versions)
			v := &hintsVersion{base.hints, maps.Clone(base.hashes)}
			handles, hashes := []uint32{3, 40, 3000}[random.IntN(3)], []uint32{2, 5, 5000}[random.IntN(3)]
			for range random.IntN(1500) {
				v.set(random.Uint32N(handles), random.Uint32N(hashes)<<(12*random.IntN(2)))
			}
			versions = append(versions, v)
		}
		for _, v := range versions {
			require.Equal(t, len(v.hashes), v.hints.Len())
			found, asked := map[uint32]uint32{}, map[uint32]bool{}
			for hash := range v.hints.All() {
				if !asked[hash] {
					asked[hash] = true
					for handle := range v.hints.Lookup(hash) {
						if v.verify(hash, handle) {
							found[handle] = hash
						}
					}
				}
			}
			require.True(t, maps.Equal(v.hashes, found))
		}
	})
}

func TestAPassingValueStaysCheapToLookUp(t *testing.T) {
	const size, passing = 20_000, 1 << 30
	v := &hintsVersion{hashes: map[uint32]uint32{}}
	for handle := range uint32(size) {
		v.set(handle, handle+1)
	}
	longest, largest := 0, 0
	for handle := range uint32(size) {
		v.set(handle, passing)
		longest = max(longest, len(slices.Collect(v.hints.Lookup(passing))))
		v.set(handle, handle+1)
		if handle%500 == 0 {
			held := 0
			for range v.hints.All() {
				held++
			}
			largest = max(largest, held)
		}
	}
	assert.Less(t, longest, 100)
	assert.Less(t, largest, size*3/2)
}

type collidingKey int

func (k collidingKey) Hash() uint64                  { return uint64(k % 50) }
func (k collidingKey) Equal(other collidingKey) bool { return k == other }

func TestSetNumbersKeysByArrival(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, random *rand.Rand) {
		var set table.Set[collidingKey]
		for _, spread := range []int{300, 8, 20} {
			set.Reset()
			var want []collidingKey
			for range 2 * spread {
				key := collidingKey(random.IntN(spread))
				known := slices.Index(want, key)
				require.Equal(t, known, set.Find(key))
				if known < 0 {
					want = append(want, key)
				}
				number, added := set.Add(key)
				require.Equal(t, []any{slices.Index(want, key), known < 0, len(want)}, []any{number, added, set.Len()})
			}
			require.Equal(t, want, set.Keys())
		}
	})
}

func TestListsGiveOneNumberToEachList(t *testing.T) {
	forSeeds(t, 10, func(t *testing.T, random *rand.Rand) {
		lists := table.NewLists()
		numbers, contents := []uint32{0}, map[uint32][]uint32{0: nil}
		for range 1000 {
			list, item := recent(random, numbers), 1+random.Uint32N(6)
			want := append(slices.Clone(contents[list]), item)
			list = lists.Append(list, item)
			if known, ok := contents[list]; ok {
				require.True(t, slices.Equal(known, want))
			}
			numbers, contents[list] = append(numbers, list), want
			if random.IntN(100) == 0 { // forget all but the last few
				numbers = append([]uint32{0}, numbers[max(0, len(numbers)-10):]...)
				inUse := make([]bool, lists.Len())
				for _, number := range numbers {
					inUse[number] = true
				}
				maps.DeleteFunc(contents, func(number uint32, _ []uint32) bool { return !inUse[number] })
				lists = lists.Keep(inUse)
			}
		}
		distinct := map[string]bool{}
		for list, want := range contents {
			require.Equal(t, fmt.Sprint(want), fmt.Sprint(lists.Items(list)))
			distinct[fmt.Sprint(want)] = true
		}
		require.Len(t, distinct, len(contents))
	})
}

type word int

func (w word) Hash() uint64          { return table.Mix(uint64(w)) }
func (w word) Equal(other word) bool { return w == other }

func TestInternerAgreesAcrossGoroutines(t *testing.T) {
	interner := table.NewInterner[word]()
	var users sync.WaitGroup
	for range 4 {
		users.Go(func() {
			for w := range word(500) {
				number := interner.Add(w, func() word { return w })
				found, _ := interner.Find(w, uint32(w))
				assert.Equal(t, number, found)
				assert.Equal(t, w, interner.Item(number))
			}
		})
	}
	users.Wait()
	assert.Equal(t, 501, interner.Len())
}

func TestInternerReusesTheNumbersThatItForgets(t *testing.T) {
	add := func(in *table.Interner[word], w word) uint32 { return in.Add(w, func() word { return w }) }
	old := table.NewInterner[word]()
	for _, w := range []word{10, 20, 30, 40} {
		add(old, w)
	}
	kept := old.Keep([]bool{1: true, 4: true})
	_, found := kept.Find(20, 0)
	assert.False(t, found)
	assert.Equal(t, []uint32{4, 2, 3, 5}, []uint32{add(kept, 40), add(kept, 50), add(kept, 20), add(kept, 60)})
	assert.Equal(t, word(20), old.Item(2))
}

func TestMapVersionsMatchGoMaps(t *testing.T) {
	type version struct {
		got  table.Map[int]
		want map[uint32]int
	}
	forSeeds(t, 6, func(t *testing.T, random *rand.Rand) {
		versions := []version{{want: map[uint32]int{}}}
		for range 30 {
			next, writer := recent(random, versions), table.NewStamp()
			next.want = maps.Clone(next.want)
			key, step, deletes := random.Uint32N(4000), random.Uint32N(3)-1, random.IntN(3) == 0
			for i := range random.IntN(1500) {
				key = (key + cmp.Or(step, random.Uint32())) % 4096
				if deletes {
					next.got.Delete(writer, key)
					delete(next.want, key)
				} else {
					*next.got.Edit(writer, key), next.want[key] = i, i
				}
			}
			versions = append(versions, next)
		}
		for _, v := range versions {
			from := random.Uint32N(100)
			var keys []uint32
			for key, value := range v.got.From(from) {
				keys = append(keys, key)
				if *value != v.want[key] || v.got.At(key) != value {
					t.Fatalf("key %d has %d, not %d", key, *value, v.want[key])
				}
			}
			want := slices.DeleteFunc(slices.Sorted(maps.Keys(v.want)), func(key uint32) bool { return key < from })
			require.True(t, slices.Equal(want, keys))
			require.Equal(t, len(v.want), v.got.Len())
		}
	})
}

func ExampleVec() {
	var names table.Vec[string]
	names.Set(table.NewStamp(), 0, "old")
	snapshot := names
	names.Set(table.NewStamp(), 0, "new")
	fmt.Println(snapshot.Get(0), names.Get(0))
	// Output: old new
}
