package wend_test

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"net/netip"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

type (
	Stamps  struct{ Created time.Time }
	Billing struct{ Plan string }
	member  struct {
		_ struct{} `wend:"member,label"`
		Stamps
		*Billing
		ID      int64
		Email   string `wend:"email"`
		Nick    string `wend:"nick,omitempty"`
		Age     *int
		Seen    *time.Time
		Level   slog.Level
		Hosts   []netip.Addr
		Home    struct{ City string }
		Tags    []string
		Scratch string `wend:"-"`
	}
	thing struct {
		ID    int
		Label string
		Name  string
	}
)

func TestStructsRoundTripThroughSaveAndLoad(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	day := time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC)
	ada := member{
		Stamps: Stamps{day}, Billing: &Billing{"pro"}, Email: "ada@example.org", Nick: "A", Age: new(0), Seen: &day,
		Level: slog.LevelWarn, Hosts: []netip.Addr{netip.MustParseAddr("192.0.2.1")}, Tags: []string{},
	}
	ada.Home.City = "Oslo"
	require.NoError(t, wend.Save(ctx, db, &ada))
	assert.EqualValues(t, 1, ada.ID)
	assert.Equal(t, ada, must(wend.Load[member](ctx, db, ada.ID)))
	assert.Equal(t, &ada, must(wend.LoadBy[*member](ctx, db, "Level", slog.LevelWarn)))
	assert.Equal(t, []string{"{id=1, label=member, Created=2024-02-29T12:00:00Z, Plan=pro, email=ada@example.org, nick=A, Age=0, " +
		"Seen=2024-02-29T12:00:00Z, Level=WARN, Hosts=[192.0.2.1], Home={City=Oslo}, Tags=[]}"}, rows(t, db.G().V().ElementMap()))

	require.NoError(t, db.G().V().Property("other", 1).Iterate(ctx))
	emptied := member{ID: ada.ID, Email: "new@example.org"}
	require.NoError(t, wend.Update(ctx, db, &emptied))
	assert.Equal(t, emptied, must(wend.Load[member](ctx, db, ada.ID)))
	assert.Equal(t, []string{"Created", "email", "Level", "Home", "other"}, rows(t, db.G().V().Properties().Key()))
}

func TestUpsertAndUpdateByKey(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	require.NoError(t, db.G().AddV("company").Property("email", "a").Iterate(ctx))
	first, second := member{Email: "a"}, member{Email: "a", Nick: "A"}
	require.ErrorIs(t, wend.UpdateBy(ctx, db, "email", &first), graph.ErrNotFound)
	require.NoError(t, wend.Upsert(ctx, db, "email", &first))
	require.NoError(t, wend.Upsert(ctx, db, "email", &second))
	assert.Equal(t, first.ID, second.ID)
	assert.Equal(t, []string{"A"}, rows(t, db.G().V().HasLabel("member").Values("nick")))

	require.ErrorIs(t, wend.Upsert(ctx, db, "email", &member{ID: 99, Email: "a"}), graph.ErrExists)
	require.ErrorContains(t, wend.Upsert(ctx, db, "Email", &member{}), "no key Email, only Created, Plan, email")
	require.ErrorContains(t, wend.Upsert(ctx, db, "nick", &member{}), "no value for the key nick")
	require.ErrorIs(t, wend.Update(ctx, db, &member{}), graph.ErrNotFound)
	require.ErrorIs(t, wend.Save(ctx, db, &member{ID: 1}), graph.ErrExists, "the company has that ID")
	_, err := wend.Load[member](ctx, db, 1)
	require.EqualError(t, err, "member node with ID 1 not found")

	require.NoError(t, wend.Save(ctx, db, &member{Email: "a"}))
	err = wend.Upsert(ctx, db, "email", &second)
	require.ErrorIs(t, err, wend.ErrAmbiguous)
	assert.ErrorContains(t, err, "v[2] and v[3] are both a member node with email a")
}

func TestStructIDsAndLabels(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	own := thing{ID: 50, Label: "a", Name: "x"}
	require.NoError(t, wend.Save(ctx, db, &own))
	own.Label = "b"
	require.NoError(t, wend.Save(ctx, db, &own))
	assert.Equal(t, []string{"{id=50, label=b, Name=x}"}, rows(t, db.G().V().ElementMap()))

	named := struct {
		Key string `wend:",id"`
		N   int
	}{}
	for named.N = range 2 {
		require.NoError(t, wend.Save(ctx, db, &named))
		assert.Equal(t, "51", named.Key)
	}
	type random struct{ ID uuid.UUID }
	var r random
	require.NoError(t, wend.Save(ctx, db, &r))
	assert.NotZero(t, r.ID)
	assert.Equal(t, r, must(wend.Load[random](ctx, db, r.ID)))

	require.NoError(t, db.G().AddV().Property(gremlin.ID, 1000).Property("id", 50).Iterate(ctx))
	assert.Equal(t, 50, must(wend.Load[thing](ctx, db, 1000)).ID, "a stored prop still loads")
	require.ErrorContains(t, wend.Save(ctx, db, &thing{ID: 1000}), `",id" or ",prop"`)

	tiny := struct{ ID int8 }{}
	require.ErrorContains(t, wend.Save(ctx, db, &tiny), "does not fit")
	assert.Zero(t, tiny.ID)
	assert.Equal(t, []string{"4"}, rows(t, db.G().V().Count()))
}

func TestUpdateWritesWhereTheStructWasLoadedFrom(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	require.NoError(t, db.G().Parse("g.addV().property('name', 'a').property(list, 'pets', 'cat').property(list, 'pets', 'owl')").Iterate(ctx))
	owner := must(wend.Load[struct {
		ID   int
		Name string
		Pets []string
	}](ctx, db, 1))
	owner.Name, owner.Pets = "b", append(owner.Pets, "dog")
	require.NoError(t, wend.Update(ctx, db, &owner))
	assert.Equal(t, []string{"{name=[b], pets=[cat, owl, dog]}"}, rows(t, db.G().V().ValueMap()))
}

type follows struct {
	_     struct{} `wend:"follows,label"`
	ID    int
	Fan   int `wend:",from"`
	Star  int `wend:",to"`
	Since int
}

func TestStructsAsEdgesInATransaction(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	var link follows
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		var a, b thing
		check(wend.Save(ctx, tx, &a))
		check(wend.Save(ctx, tx, &b))
		assert.ErrorIs(t, wend.Save(ctx, tx, &follows{Fan: a.ID, Star: 99}), graph.ErrNotFound)
		link = follows{Fan: a.ID, Star: b.ID, Since: 2020}
		return wend.Save(ctx, tx, &link)
	}))
	assert.Equal(t, link, must(wend.Load[follows](ctx, db, link.ID)))
	assert.Equal(t, link, must(wend.First[follows](ctx, db.G().E().ElementMap())))
	assert.Equal(t, []string{"e[3][1-follows->2]"}, rows(t, db.G().E()))
	assert.Equal(t, []string{"e[3][1-follows->2]"}, rows(t, db.G().MergeE(link)))
	link.Star = link.Fan
	require.ErrorContains(t, wend.Save(ctx, db, &link), "cannot change")
	require.ErrorIs(t, db.View(func(tx *wend.Tx) error { return wend.Save(ctx, tx, &thing{}) }), graph.ErrReadOnly)
}

func TestStructsThatCannotBeSaved(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	for want, err := range map[string]error{
		"not a struct": wend.Save(ctx, db, new(3)),
		"is nil":       wend.Save(ctx, db, (*thing)(nil)),
		"field C":      wend.Save(ctx, db, &struct{ C chan int }{make(chan int)}),
		"not an option": wend.Save(ctx, db, &struct {
			A int `wend:",omitnil"`
		}{}),
		"needs both": wend.Save(ctx, db, &struct {
			A int `wend:",from"`
		}{}),
		"another field has the key 'A'": wend.Save(ctx, db, &struct {
			A int
			B int `wend:"A"`
		}{}),
	} {
		require.ErrorIs(t, err, graph.ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
	assert.Empty(t, rows(t, db.G().V()))
}

func TestStepsTakeAStructsIDAndLabel(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	g := db.G()
	for _, c := range []struct {
		write wend.Traversal
		want  thing
		keys  int
	}{
		{g.AddV("a").Property(thing{Name: "x"}), thing{1, "a", "x"}, 1},
		{g.AddV().Property(&thing{7, "b", "y"}), thing{7, "b", "y"}, 1},
		{g.AddV("c").Property(thing{Label: "c"}), thing{8, "c", ""}, 1},
		{g.AddV("button").Property(thing{Label: "OK"}), thing{9, "OK", ""}, 2},
		{g.V(7).Property(gremlin.Single, thing{7, "b", "z"}), thing{7, "b", "z"}, 1},
		{g.V(9).Property(thing{9, "Cancel", ""}), thing{9, "Cancel", ""}, 2},
		{g.MergeV(thing{Label: "d", Name: "m"}), thing{10, "d", "m"}, 1},
		{g.MergeV(thing{10, "d", "m"}), thing{10, "d", "m"}, 1},
		{g.MergeV(map[string]any{"Name": "n"}).Option(gremlin.OnCreate, thing{20, "e", "n"}), thing{20, "e", "n"}, 1},
		{g.MergeV(map[string]any{"Name": "n"}).Option(gremlin.OnMatch, thing{Name: "o"}), thing{20, "e", "o"}, 1},
		{g.AddV("old").Property("ID", 0).Property("Label", ""), thing{21, "old", ""}, 2},
		{g.Parse("g.addV(l).property(p)", map[string]any{"l": "f", "p": thing{ID: 30}}), thing{30, "f", ""}, 1},
		{g.Parse("g.inject(1).map(mergeV(p))", map[string]any{"p": thing{31, "g", ""}}), thing{31, "g", ""}, 1},
		{must(db.Prepare("g.addV().property(single, p)", "p")).With(thing{Label: "h"}), thing{32, "h", ""}, 1},
	} {
		assert.Equal(t, c.want, must(wend.First[thing](ctx, c.write)), c.write.String())
		assert.Len(t, rows(t, g.V(c.want.ID).Properties()), c.keys, c.write.String())
	}
}

func TestEachIsLazyAndTyped(t *testing.T) {
	g, ctx := wend.OpenMemory().G(), t.Context()
	for n, err := range wend.Each[int](ctx, g.Inject(1).Repeat(wend.Anon.Identity()).Emit()) {
		require.NoError(t, err)
		assert.Equal(t, 1, n)
		break
	}
	var seen []string
	for n, err := range wend.Each[int](ctx, g.Inject(1, "a", 3)) {
		seen = append(seen, fmt.Sprint(n, err))
	}
	assert.Equal(t, []string{"1 <nil>", "0 result 2: invalid value: the string a does not fit a Go int"}, seen)
	for _, err := range wend.Each[int](ctx, g.AddV()) {
		require.ErrorIs(t, err, graph.ErrInvalid)
	}
	assert.Empty(t, rows(t, g.V()))
}

func ExampleSave() {
	ctx, db := context.Background(), wend.OpenMemory()

	type user struct {
		_     struct{} `wend:"user,label"`
		ID    int64
		Email string `wend:"email"`
		Nick  string `wend:"nick,omitempty"`
	}
	ada := user{Email: "ada@example.org"}
	if err := wend.Save(ctx, db, &ada); err != nil {
		log.Fatal(err)
	}
	if err := wend.Upsert(ctx, db, "email", &user{Email: "ada@example.org", Nick: "Ada"}); err != nil {
		log.Fatal(err)
	}
	ada, err := wend.Load[user](ctx, db, ada.ID)
	fmt.Println(ada.ID, ada.Nick, err)
	// Output:
	// 1 Ada <nil>
}

func ExampleEach() {
	ctx, g := context.Background(), wend.OpenMemory().G()

	for n, err := range wend.Each[int](ctx, g.Inject(1, 2)) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(n * n)
	}
	// Output:
	// 1
	// 4
}

func ExampleTraversal_V_noIDs() {
	ctx, g := context.Background(), wend.OpenMemory().G()
	check(g.AddV().AddV().Iterate(ctx))

	var ids []any
	fmt.Println(wend.First[int](ctx, g.V(ids...).Count()))
	fmt.Println(wend.First[int](ctx, g.V(ids).Count()))
	// Output:
	// 2 <nil>
	// 0 <nil>
}
