package raw

import "reflect"

var ElementTwin = reflect.TypeFor[element]()
