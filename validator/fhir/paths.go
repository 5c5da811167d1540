package fhir

// Paths gives the Path and the Entry of each node. Asking each in turn would go through a long list of siblings
// once for each of its faults, where this goes through it once.
func Paths(nodes []*Node) (paths, entries []string) {
	const few = 32
	var known ranks
	if len(nodes) > few {
		known = rankAll(nodes)
	}
	both := make([]string, 2*len(nodes))
	paths, entries = both[:len(nodes):len(nodes)], both[len(nodes):]
	var room [128]byte
	for i, n := range nodes {
		paths[i], entries[i] = string(n.appendPath(room[:0], known)), n.entry(known)
	}
	return paths, entries
}

// ranks has the places of some nodes among their siblings of the same name.
type ranks map[*Node]*rank

type rank struct {
	index int
	*namesakes
}

// namesakes counts the children of one name. last is the index of the last that does not count as absent,
// and sought is how many have yet to be ranked.
type namesakes struct{ count, last, sought int }

// rankAll ranks the nodes and all above them.
func rankAll(nodes []*Node) ranks {
	known, wanted := ranks{}, map[*Node]map[string]*namesakes{}
	for _, n := range nodes {
		for ; n != nil && n.Parent != nil && known[n] == nil; n = n.Parent {
			if wanted[n.Parent] == nil {
				wanted[n.Parent] = map[string]*namesakes{}
			}
			names := wanted[n.Parent]
			if names[n.Name] == nil {
				names[n.Name] = &namesakes{}
			}
			known[n] = &rank{namesakes: names[n.Name]}
			names[n.Name].sought++
		}
	}
	for parent, names := range wanted {
		var all *namesakes
		for n, name := parent.First, ""; n != nil; n = n.Next {
			if n == parent.First || n.Name != name {
				all, name = names[n.Name], n.Name
			}
			if all == nil {
				continue
			}
			if all.sought > 0 && known[n] != nil {
				known[n].index = all.count
				all.sought--
			}
			if n.Kind < Null && n.Flags&Foreign == 0 {
				all.last = all.count
			}
			all.count++
		}
	}
	return known
}

// of counts the earlier siblings of the same name, and says whether the name is repeated.
func (known ranks) of(n *Node) (index int, repeated bool) {
	if known != nil {
		r := known[n]
		return r.index, r.index > 0 || r.last > 0
	}
	for sibling := n.Parent.First; sibling != n; sibling = sibling.Next {
		if sameName(sibling.Name, n.Name) {
			index++
		}
	}
	return index, index > 0 || n.Sibling() != nil
}
