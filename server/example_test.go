package server_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/server"
)

func Example() {
	db := wend.OpenMemory()
	defer db.Close()

	handler := server.New(db, server.Options{ReadOnly: true})
	defer func() { _ = handler.Shutdown(context.Background()) }()
	mux := http.NewServeMux()
	mux.Handle("/graph/", http.StripPrefix("/graph", handler))

	web := httptest.NewServer(mux)
	defer web.Close()
	request, _ := http.NewRequest("POST", web.URL+"/graph/gremlin", strings.NewReader(`{"gremlin": "g.inject(1, 2).sum()"}`))
	request.Header.Set("Accept", "application/json;types=false")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		log.Fatal(err)
	}
	defer response.Body.Close()
	var answer struct{ Result struct{ Data []int } }
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Result.Data)
	// Output: [3]
}
