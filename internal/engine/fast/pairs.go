package fast

import "github.com/wendgraph/wend/pipe"

// pairNumbers numbers pairs of numbers 0, 1, 2 and so on, in order of arrival. The zero value is empty.
type pairNumbers struct {
	buckets []pairBucket // open addressing, at most half full
	count   int32
	fetched int32 // keeps the compiler from dropping the loads of prefetch
	memory  pipe.Memory
}

type pairBucket struct {
	a, b   int32
	number int32 // plus one, so that zero is an empty bucket
}

func homeOf(a, b int32) uint32 {
	hash := uint32((uint64(uint32(a))<<32 | uint64(uint32(b))) * 0x9e3779b97f4a7c15 >> 32)
	return hash ^ hash>>15
}

func (p *pairNumbers) bucketOf(a, b int32) *pairBucket {
	for at, mask := homeOf(a, b), uint32(len(p.buckets)-1); ; at++ {
		if bucket := &p.buckets[at&mask]; bucket.number == 0 || bucket.a == a && bucket.b == b {
			return bucket
		}
	}
}

// prefetch brings the buckets of some pairs into the cache. In this loop the misses overlap, and among the branches of
// numberOf they do not.
func (p *pairNumbers) prefetch(firsts, seconds []int32) {
	const fitInCache = 1 << 14
	if len(p.buckets) > fitInCache {
		mask, sum := uint32(len(p.buckets)-1), int32(0)
		for i, first := range firsts {
			sum += p.buckets[homeOf(first, seconds[i])&mask].number
		}
		p.fetched = sum
	}
}

func (p *pairNumbers) numberOf(run *pipe.Run, a, b int32) int32 {
	if int(p.count) >= len(p.buckets)/2 {
		p.grow()
	}
	bucket := p.bucketOf(a, b)
	if bucket.number == 0 {
		const pairSize, countedTogether = 48, 64
		if p.count%countedTogether == 0 {
			p.memory.Hold(run, pairSize*countedTogether)
		}
		p.count++
		*bucket = pairBucket{a, b, p.count}
	}
	return bucket.number - 1
}

// combine replaces each of the first numbers, unless it is NoKey, by that of its pair with the second.
func (p *pairNumbers) combine(run *pipe.Run, firsts, seconds []int32) {
	p.prefetch(firsts, seconds)
	for i, first := range firsts {
		if first != NoKey {
			firsts[i] = p.numberOf(run, first, seconds[i])
		}
	}
}

func (p *pairNumbers) grow() {
	old := p.buckets
	p.buckets = make([]pairBucket, max(2*len(old), 16))
	for _, bucket := range old {
		if bucket.number != 0 {
			*p.bucketOf(bucket.a, bucket.b) = bucket
		}
	}
}

// reset keeps the room, unless clearing it would cost far more than filling it did.
func (p *pairNumbers) reset() {
	if p.count == 0 {
		return
	}
	if len(p.buckets) > 16*int(p.count) {
		p.buckets = nil
	}
	clear(p.buckets)
	p.count = 0
	p.memory.Release()
}
