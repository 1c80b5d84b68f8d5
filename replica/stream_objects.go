package replica

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go/jetstream"
)

// An object's name has the place in the log that it belongs to, so that a trim can tell which are of no more use,
// even those whose writer died before it could announce them. No name is used twice, since a put overwrites.
const (
	commitsName  = "commits-%d-%s"  // with the number of the commit before them
	snapshotName = "snapshot-%d-%s" // with the sequence of the last entry in it
)

func (h header) objectName() string {
	if h.Kind == kindCommits {
		return fmt.Sprintf(commitsName, h.At.Commit, h.About)
	}
	return fmt.Sprintf(snapshotName, h.At.Sequence, h.About)
}

func isObsolete(objectName string, trimmed position) bool {
	var number uint64
	var id string
	if _, err := fmt.Sscanf(objectName, commitsName, &number, &id); err == nil {
		return number < trimmed.Commit
	}
	_, err := fmt.Sscanf(objectName, snapshotName, &number, &id)
	return err == nil && number < trimmed.Sequence
}

// forTransfer bounds one try to move an object, which stalls if a server dies. It is given a second for each MiB.
func forTransfer(ctx context.Context, size uint64) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, 2*requestTimeout+time.Duration(size>>20)*time.Second)
}

func (s *stream) objects(ctx context.Context) (jetstream.ObjectStore, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	return s.js.ObjectStore(ctx, s.name)
}

// put stores the object that h is to announce, and names it in h.
func (s *stream) put(ctx context.Context, h *header, data []byte) error {
	const chunkSize = 256 << 10
	return s.retry(ctx, func(context.Context) error { // it needs more time than a request
		objects, err := s.objects(ctx)
		if err != nil {
			return err
		}
		ctx, cancel := forTransfer(ctx, h.Size)
		defer cancel()
		h.About = uuid.New()
		options := &jetstream.ObjectMetaOptions{ChunkSize: uint32(max(1, min(chunkSize, s.largestBody())))}
		_, err = objects.Put(ctx, jetstream.ObjectMeta{Name: h.objectName(), Opts: options}, bytes.NewReader(data))
		return err
	})
}

// errBadObject may pass: the replica that answered may be behind, or a trim may just have removed the object.
var errBadObject = errors.New("is missing, or its checksum is wrong")

// get makes one try to read the object that h announces.
func (s *stream) get(ctx context.Context, h header) ([]byte, error) {
	objects, err := s.objects(ctx)
	if err != nil {
		return nil, err
	}
	ctx, cancel := forTransfer(ctx, h.Size)
	defer cancel()
	data, err := objects.GetBytes(ctx, h.objectName())
	if errors.Is(err, jetstream.ErrObjectNotFound) || errors.Is(err, jetstream.ErrDigestMismatch) || err == nil && checksum(data) != h.BodySum {
		return nil, fmt.Errorf("the object %s %w", h.objectName(), errBadObject)
	}
	return data, err
}

// trim drops the entries up to a position that a snapshot covers, and the objects that only they needed.
func (s *stream) trim(ctx context.Context, to position) error {
	err := s.retry(ctx, func(ctx context.Context) error { return s.log.Purge(ctx, jetstream.WithPurgeSequence(to.Sequence+1)) })
	if err != nil {
		return err
	}
	return s.retry(ctx, func(ctx context.Context) error { return s.removeObsolete(ctx, to) })
}

func (s *stream) removeObsolete(ctx context.Context, trimmed position) error {
	objects, err := s.objects(ctx)
	if err != nil {
		return err
	}
	list, err := objects.List(ctx)
	if err != nil && !errors.Is(err, jetstream.ErrNoObjectsFound) {
		return err
	}
	under, err := s.js.Stream(ctx, s.objectStream())
	if err != nil {
		return err
	}
	for _, object := range list {
		if !isObsolete(object.Name, trimmed) {
			continue
		}
		// The store's own Delete would leave a tombstone for ever. The chunks go first, while the name still leads to them.
		for _, subject := range []string{"C." + object.NUID, "M." + base64.URLEncoding.EncodeToString([]byte(object.Name))} {
			if err := under.Purge(ctx, jetstream.WithPurgeSubject("$O."+s.name+"."+subject)); err != nil {
				return err
			}
		}
	}
	return nil
}
