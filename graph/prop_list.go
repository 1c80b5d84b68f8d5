package graph

import (
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A propList holds the props of a listed element, in order. Among those of one key, serial numbers ascend.
type propList struct {
	owner table.Stamp
	short []propRecord
	long  *longList // in place of short, once copying and searching that would cost too much
}

const maxShortList = 64

type propRecord struct {
	key    uint32
	serial uint32 // tells apart the props of one key
	class  uint32 // the type
	value  Value
	id     Value
	meta   []metaRecord // shared between versions, so replaced and never changed
}

type metaRecord struct {
	key   uint32
	value Value
}

func (r propRecord) metaValue(key uint32) (Value, bool) {
	for _, meta := range r.meta {
		if meta.key == key {
			return meta.value, true
		}
	}
	return Value{}, false
}

// newPropList keeps records.
func newPropList(writer table.Stamp, records []propRecord) *propList {
	if len(records) <= maxShortList {
		return &propList{owner: writer, short: records}
	}
	long := new(longList)
	for _, record := range records {
		long.add(writer, record)
	}
	return &propList{owner: writer, long: long}
}

func (l *propList) copyFor(writer table.Stamp) *propList {
	if l.long != nil {
		return &propList{owner: writer, long: new(*l.long)}
	}
	return &propList{owner: writer, short: slices.Clone(l.short)}
}

// all returns the records, for reading.
func (l *propList) all() []propRecord {
	if l.long == nil {
		return l.short
	}
	records := make([]propRecord, 0, l.long.count)
	for place := range l.long.entries.Len() {
		if record := l.long.entries.Get(place).record; record != nil {
			records = append(records, *record)
		}
	}
	return records
}

// ofKey yields the records of a key, for reading.
func (l *propList) ofKey(key uint32) iter.Seq[*propRecord] {
	return func(yield func(*propRecord) bool) {
		for i := range l.short {
			if l.short[i].key == key && !yield(&l.short[i]) {
				return
			}
		}
		if l.long == nil {
			return
		}
		first, more := l.long.first(key)
		for place := first; more; more = place != first {
			entry := l.long.entries.Get(place)
			if place = entry.next; !yield(entry.record) {
				return
			}
		}
	}
}

// first returns the first record of a key or nil, and whether more follow.
func (l *propList) first(key uint32) (first *propRecord, several bool) {
	for record := range l.ofKey(key) {
		if first != nil {
			return first, true
		}
		first = record
	}
	return first, false
}

// nextSerial returns the serial number for one more prop of a key.
func (l *propList) nextSerial(key uint32) (serial uint32) {
	if l.long == nil {
		for record := range l.ofKey(key) {
			serial = record.serial + 1
		}
	} else if first, ok := l.long.first(key); ok {
		serial = l.long.entries.Get(l.long.entries.Get(first).previous).record.serial + 1
	}
	return serial
}

// find returns a record for reading, or nil.
func (l *propList) find(key, serial uint32) *propRecord {
	if l.long != nil {
		if place, ok := l.long.find(key, serial); ok {
			return l.long.entries.Get(place).record
		}
	} else if i := l.shortPlace(key, serial); i >= 0 {
		return &l.short[i]
	}
	return nil
}

func (l *propList) shortPlace(key, serial uint32) int {
	for i := range l.short {
		if l.short[i].key == key && l.short[i].serial == serial {
			return i
		}
	}
	return -1
}

// edit returns, for writing, a record that the list has.
func (l *propList) edit(key, serial uint32) *propRecord {
	if l.long == nil {
		return l.find(key, serial)
	}
	place, _ := l.long.find(key, serial)
	entry := l.long.entries.Edit(l.owner, place)
	entry.record = new(*entry.record)
	return entry.record
}

func (l *propList) add(record propRecord) {
	if l.long != nil {
		l.long.add(l.owner, record)
	} else if l.short = append(l.short, record); len(l.short) > maxShortList {
		*l = *newPropList(l.owner, l.short)
	}
}

// remove takes out a record that the list has.
func (l *propList) remove(key, serial uint32) {
	if l.long == nil {
		i := l.shortPlace(key, serial)
		l.short = slices.Delete(l.short, i, i+1)
		return
	}
	l.long.remove(l.owner, key, serial)
	if mostlyGaps := int(l.long.entries.Len()) > 2*l.long.count+maxShortList; mostlyGaps {
		*l = *newPropList(l.owner, l.all())
	}
}

// A longList finds, adds and removes a record in constant time. Copying the struct takes a snapshot.
type longList struct {
	entries table.Vec[longEntry] // by place
	count   int
	firsts  table.Hints // by key, the place of its first record
	repeats table.Hints // by key and serial number, where that is not zero
}

// The entries of one key form a ring.
type longEntry struct {
	record         *propRecord // nil once removed; shared between versions
	previous, next uint32
}

func hashRecord(key, serial uint32) uint32 { return uint32(mix(uint64(key)<<32 | uint64(serial))) }

func (l *longList) isFirst(hash, place uint32) bool {
	entry := l.entries.Get(place)
	return entry.record != nil && entry.previous >= place && hashRecord(entry.record.key, 0) == hash
}

func (l *longList) isRepeat(hash, place uint32) bool {
	record := l.entries.Get(place).record
	return record != nil && record.serial != 0 && hashRecord(record.key, record.serial) == hash
}

func (l *longList) first(key uint32) (place uint32, ok bool) {
	hash := hashRecord(key, 0)
	for place := range l.firsts.Lookup(hash) {
		if l.isFirst(hash, place) && l.entries.Get(place).record.key == key {
			return place, true
		}
	}
	return 0, false
}

func (l *longList) find(key, serial uint32) (place uint32, ok bool) {
	if serial == 0 {
		place, ok = l.first(key)
		return place, ok && l.entries.Get(place).record.serial == 0
	}
	for place := range l.repeats.Lookup(hashRecord(key, serial)) {
		if record := l.entries.Get(place).record; record != nil && record.key == key && record.serial == serial {
			return place, true
		}
	}
	return 0, false
}

func (l *longList) add(writer table.Stamp, record propRecord) {
	place := l.entries.Len()
	if first, ok := l.first(record.key); ok {
		last := l.entries.Get(first).previous
		l.entries.Set(writer, place, longEntry{&record, last, first})
		l.entries.Edit(writer, last).next = place
		l.entries.Edit(writer, first).previous = place
	} else {
		l.entries.Set(writer, place, longEntry{&record, place, place})
		l.firsts.Add(hashRecord(record.key, 0), place, l.isFirst)
	}
	if l.count++; record.serial != 0 {
		l.repeats.Add(hashRecord(record.key, record.serial), place, l.isRepeat)
	}
}

func (l *longList) remove(writer table.Stamp, key, serial uint32) {
	place, _ := l.find(key, serial)
	gone := l.entries.Get(place)
	l.entries.Edit(writer, gone.previous).next = gone.next
	l.entries.Edit(writer, gone.next).previous = gone.previous
	l.entries.Set(writer, place, longEntry{})
	if l.count--; serial != 0 {
		l.repeats.Remove(hashRecord(key, serial), l.isRepeat)
	}
	if wasFirst := gone.previous >= place; wasFirst {
		if l.firsts.Remove(hashRecord(key, 0), l.isFirst); gone.next != place {
			l.firsts.Add(hashRecord(key, 0), gone.next, l.isFirst)
		}
	}
}
