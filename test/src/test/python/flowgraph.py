"""GNU Radio's own ZeroMQ blocks on loopback, as the far end in tests.

flowgraph.py pub|push FILE RATE [tags] [key] [vectors]
    plays a cf32 file in a loop, and prints its address
flowgraph.py sub ADDRESS FILE COUNT [LENGTH]
    says "ready", then saves COUNT vectors of LENGTH samples
"""

import os
import sys
import time

import pmt
from gnuradio import blocks, gr, zeromq

ITEM = gr.sizeof_gr_complex
TIMEOUT_MS = 100


def tag_of_every_type():
    values = [
        pmt.PMT_T, pmt.PMT_F, pmt.PMT_NIL, pmt.intern("text"), pmt.from_long(3),
        pmt.from_long(2**40), pmt.from_uint64(3), pmt.from_double(1.5), pmt.from_complex(1j),
        pmt.cons(pmt.PMT_T, pmt.PMT_F), pmt.make_vector(2, pmt.PMT_T),
        pmt.dict_add(pmt.make_dict(), pmt.intern("a"), pmt.PMT_T),
    ]
    for kind in "u8 s8 u16 s16 u32 s32 u64 s64 f32 f64 c32 c64".split():
        values.append(getattr(pmt, f"init_{kind}vector")(3, [1, 2, 3]))
    value = pmt.init_u8vector(0, [])
    for each in values:
        value = pmt.make_tuple(each, value)
    return value


def send(graph, kind, path, rate, *options):
    length = 40 if "vectors" in options else 1
    arguments = [ITEM, length, "tcp://127.0.0.1:*", TIMEOUT_MS, "tags" in options, -1]
    if kind == "pub":
        sink = zeromq.pub_sink(*arguments, "iq" if "key" in options else "")
    else:
        sink = zeromq.push_sink(*arguments)
    # The strobe's samples are zeros, so adding it brings only its tags.
    tagged = blocks.add_cc()
    graph.connect(blocks.file_source(ITEM, path, True), (tagged, 0))
    graph.connect(blocks.tags_strobe(ITEM, tag_of_every_type(), 3000, pmt.intern("k")), (tagged, 1))
    graph.connect(tagged, blocks.throttle(ITEM, float(rate)), blocks.stream_to_vector(ITEM, length), sink)
    graph.start()
    print(sink.last_endpoint(), flush=True)
    sys.stdin.read()


def receive(graph, address, path, count, length=1):
    size = ITEM * int(length)
    source = zeromq.sub_source(ITEM, int(length), address, TIMEOUT_MS)
    sink = blocks.file_sink(size, path)
    sink.set_unbuffered(True)
    graph.connect(source, blocks.head(size, int(count)), sink)
    graph.start()
    print("ready", flush=True)
    # A source that is waiting for a message does not notice that the rest has finished.
    while os.path.getsize(path) < int(count) * size:
        time.sleep(0.02)


flowgraph = gr.top_block()
if sys.argv[1] == "sub":
    receive(flowgraph, *sys.argv[2:])
else:
    send(flowgraph, *sys.argv[1:])
flowgraph.stop()
flowgraph.wait()
