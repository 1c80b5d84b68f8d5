package fast

import "github.com/wendgraph/wend/pipe"

// pairNumbers numbers pairs of numbers 0, 1, 2 and so on, in order of arrival. The zero value is empty.
type pairNumbers struct {
	slots   []pairSlot // open addressing, at most half full
	count   int32
	fetched int32 // keeps the compiler from dropping the loads of prefetch
	memory  pipe.Memory
}

type pairSlot struct {
	a, b   int32
	number int32 // plus one, so that zero is an empty slot
}

func homeOf(a, b int32) uint32 {
	hash := uint32((uint64(uint32(a))<<32 | uint64(uint32(b))) * 0x9e3779b97f4a7c15 >> 32)
	return hash ^ hash>>15
}

func (p *pairNumbers) slotOf(a, b int32) *pairSlot {
	for at, mask := homeOf(a, b), uint32(len(p.slots)-1); ; at++ {
		if slot := &p.slots[at&mask]; slot.number == 0 || slot.a == a && slot.b == b {
			return slot
		}
	}
}

// prefetch brings the slots of some pairs into the cache. In this loop the misses overlap, and among the branches of
// numberOf they do not.
func (p *pairNumbers) prefetch(firsts, seconds []int32) {
	const fitInCache = 1 << 14
	if len(p.slots) > fitInCache {
		mask, sum := uint32(len(p.slots)-1), int32(0)
		for i, first := range firsts {
			sum += p.slots[homeOf(first, seconds[i])&mask].number
		}
		p.fetched = sum
	}
}

func (p *pairNumbers) numberOf(run *pipe.Run, a, b int32) int32 {
	if int(p.count) >= len(p.slots)/2 {
		p.grow()
	}
	slot := p.slotOf(a, b)
	if slot.number == 0 {
		const pairSize, countedTogether = 48, 64
		if p.count%countedTogether == 0 {
			p.memory.Hold(run, pairSize*countedTogether)
		}
		p.count++
		*slot = pairSlot{a, b, p.count}
	}
	return slot.number - 1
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
	old := p.slots
	p.slots = make([]pairSlot, max(2*len(old), 16))
	for _, slot := range old {
		if slot.number != 0 {
			*p.slotOf(slot.a, slot.b) = slot
		}
	}
}

// reset keeps the room, unless clearing it would cost far more than filling it did.
func (p *pairNumbers) reset() {
	if p.count == 0 {
		return
	}
	if len(p.slots) > 16*int(p.count) {
		p.slots = nil
	}
	clear(p.slots)
	p.count = 0
	p.memory.Release()
}
