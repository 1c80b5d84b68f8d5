package storage

import (
	"cmp"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A propList holds the props of a listed element, in order. Among those of one key, serial numbers ascend.
type propList struct {
	owner table.Stamp
	short []Record
	long  *longList // in place of short, once copying and searching that would cost too much
}

const maxShortList = 64

// A Record is one prop.
type Record struct {
	Key    uint32
	Serial uint32 // tells apart the props of one key
	Value  Value
	extras *extras // shared between versions, so replaced and never changed
}

// extras are what few props have.
type extras struct {
	propType uint32
	id       Value
	metas    []Meta
}

// A Meta is a meta-property.
type Meta struct {
	Key   uint32
	Value Value
}

// NewRecord returns a prop with a type and an ID, which may be 0 and null.
func NewRecord(key uint32, value Value, propType uint32, id Value) Record {
	record := Record{Key: key, Value: value}
	if propType != 0 || !id.isNull() {
		record.extras = &extras{propType: propType, id: id}
	}
	return record
}

var noExtras extras

func (r Record) readExtras() *extras { return cmp.Or(r.extras, &noExtras) }

// Type returns the number of the prop's type, or 0.
func (r Record) Type() uint32 { return r.readExtras().propType }

// ID returns the ID that the prop was given, or null.
func (r Record) ID() Value { return r.readExtras().id }

// Metas returns the prop's meta-properties, for reading.
func (r Record) Metas() []Meta { return r.readExtras().metas }

// MetaValue returns the value of a meta-property, and whether the prop has it.
func (r Record) MetaValue(key uint32) (Value, bool) {
	for _, meta := range r.Metas() {
		if meta.Key == key {
			return meta.Value, true
		}
	}
	return Value{}, false
}

// newPropList returns a list that takes over the slice of records.
func newPropList(writer table.Stamp, records []Record) *propList {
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
func (l *propList) all() []Record {
	if l.long == nil {
		return l.short
	}
	records := make([]Record, 0, l.long.entries.Len())
	for _, entry := range l.long.entries.From(0) {
		records = append(records, entry.record)
	}
	return records
}

// ofKey yields the records of a key, for reading.
func (l *propList) ofKey(key uint32) iter.Seq[*Record] {
	return func(yield func(*Record) bool) {
		for i := range l.short {
			if l.short[i].Key == key && !yield(&l.short[i]) {
				return
			}
		}
		if l.long == nil {
			return
		}
		first, more := l.long.first(key)
		for place := first; more; more = place != first {
			entry := l.long.entries.At(place)
			place = entry.next
			if !yield(&entry.record) {
				return
			}
		}
	}
}

// first returns the first record of a key or nil, and whether more follow.
func (l *propList) first(key uint32) (first *Record, several bool) {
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
			serial = record.Serial + 1
		}
	} else if first, ok := l.long.first(key); ok {
		serial = l.long.entries.At(l.long.entries.At(first).previous).record.Serial + 1
	}
	return serial
}

// find returns a record for reading, or nil.
func (l *propList) find(key, serial uint32) *Record {
	if l.long != nil {
		if place, ok := l.long.find(key, serial); ok {
			return &l.long.entries.At(place).record
		}
	} else if i := l.shortPlace(key, serial); i >= 0 {
		return &l.short[i]
	}
	return nil
}

func (l *propList) shortPlace(key, serial uint32) int {
	for i := range l.short {
		if l.short[i].Key == key && l.short[i].Serial == serial {
			return i
		}
	}
	return -1
}

// edit returns, for writing, a record that the list has.
func (l *propList) edit(key, serial uint32) *Record {
	if l.long == nil {
		return l.find(key, serial)
	}
	place, _ := l.long.find(key, serial)
	return &l.long.entries.Edit(l.owner, place).record
}

func (l *propList) add(record Record) {
	if l.long != nil {
		l.long.add(l.owner, record)
		return
	}
	l.short = append(l.short, record)
	if len(l.short) > maxShortList {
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
	if mostlyGaps := int(l.long.places) > 2*l.long.entries.Len()+maxShortList; mostlyGaps {
		*l = *newPropList(l.owner, l.all())
	}
}

// A longList finds, adds and removes a record without reading the others. Copying the struct takes a snapshot.
//
// Records stand in order of arrival, and a removed one leaves a gap. Those of one key are chained in a ring, so the
// first leads to the last: in [a b a], the places 0 and 2 point to each other, and 1 to itself. Hints find the rest.
type longList struct {
	entries table.Map[longEntry] // by place
	places  uint32               // given out so far
	firsts  table.Hints          // by key, the place of its first record
	repeats table.Hints          // by key and serial number, where that is not zero
}

// The entries of one key form a ring.
type longEntry struct {
	record         Record
	previous, next uint32
}

func hashRecord(key, serial uint32) uint32 {
	return uint32(table.Mix(uint64(key)<<32 | uint64(serial)))
}

func (l *longList) isFirst(hash, place uint32) bool {
	entry := l.entries.At(place)
	return entry != nil && entry.previous >= place && hashRecord(entry.record.Key, 0) == hash
}

func (l *longList) isRepeat(hash, place uint32) bool {
	entry := l.entries.At(place)
	return entry != nil && entry.record.Serial != 0 && hashRecord(entry.record.Key, entry.record.Serial) == hash
}

func (l *longList) first(key uint32) (place uint32, ok bool) {
	hash := hashRecord(key, 0)
	for place := range l.firsts.Lookup(hash) {
		if l.isFirst(hash, place) && l.entries.At(place).record.Key == key {
			return place, true
		}
	}
	return 0, false
}

func (l *longList) find(key, serial uint32) (place uint32, ok bool) {
	if serial == 0 {
		place, ok = l.first(key)
		return place, ok && l.entries.At(place).record.Serial == 0
	}
	for place := range l.repeats.Lookup(hashRecord(key, serial)) {
		if entry := l.entries.At(place); entry != nil && entry.record.Key == key && entry.record.Serial == serial {
			return place, true
		}
	}
	return 0, false
}

func (l *longList) add(writer table.Stamp, record Record) {
	place := l.places
	l.places++
	if first, ok := l.first(record.Key); ok {
		last := l.entries.At(first).previous
		*l.entries.Edit(writer, place) = longEntry{record, last, first}
		l.entries.Edit(writer, last).next = place
		l.entries.Edit(writer, first).previous = place
	} else {
		*l.entries.Edit(writer, place) = longEntry{record, place, place}
		l.firsts.Add(hashRecord(record.Key, 0), place, l.isFirst)
	}
	if record.Serial != 0 {
		l.repeats.Add(hashRecord(record.Key, record.Serial), place, l.isRepeat)
	}
}

func (l *longList) remove(writer table.Stamp, key, serial uint32) {
	place, _ := l.find(key, serial)
	gone := *l.entries.At(place)
	l.entries.Edit(writer, gone.previous).next = gone.next
	l.entries.Edit(writer, gone.next).previous = gone.previous
	l.entries.Delete(writer, place)
	if serial != 0 {
		l.repeats.Remove(hashRecord(key, serial), l.isRepeat)
	}
	if wasFirst := gone.previous >= place; wasFirst {
		l.firsts.Remove(hashRecord(key, 0), l.isFirst)
		if gone.next != place {
			l.firsts.Add(hashRecord(key, 0), gone.next, l.isFirst)
		}
	}
}
