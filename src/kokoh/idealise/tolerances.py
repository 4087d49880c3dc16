"""The distances, in metres, that the whole idealiser shares. docs/modelling.md explains each."""

TOUCH = 0.03  # solids this near are in contact; less than any movement joint
BEARING = 0.12  # a slab this far above a beam rests on it, over a deck or a bed of mortar
END_REACH = 0.2  # an end that touches nothing reaches this far for a support
BRACE_REACH = 0.6  # and a brace's end this far, across its gusset
SAME_POINT = 0.12  # landings this near on one member share a joint
STEP = 0.3  # slabs and beams whose tops differ by no more lie at one level
STACK = 0.75  # a girder this far under a slab, below its joists, belongs to that floor
HEADROOM = 2.2  # a lower space is not a storey
OVERHANG = 0.5  # a slab that passes its supports by more is a cantilever
LONGEST_CANTILEVER = 4.5  # what lies farther out than this does not hang from the building
LOAD_REACH = 6.0  # weight with nothing under it goes to the nearest member within this distance
MESH = 1.0  # the size of wall and slab elements
LOAD_STRIP = 0.4  # loads along a beam are found in strips of this length
