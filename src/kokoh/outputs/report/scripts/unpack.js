// Reads what pack.py wrote.

const COLUMN_TYPES = { int8: Int8Array, int16: Int16Array, int32: Int32Array, float32: Float32Array };

export async function unpack(text) {
  const coded = atob(text);
  const squeezed = new Uint8Array(coded.length);
  for (let at = 0; at < coded.length; at++) squeezed[at] = coded.charCodeAt(at);
  const stream = new Response(squeezed).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let read = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const { tables, columns } = JSON.parse(new TextDecoder().decode(bytes.subarray(4, read)));
  for (const [table, name, type, length] of columns) {
    const column = new COLUMN_TYPES[type](length);
    const target = new Uint8Array(column.buffer);
    const width = column.BYTES_PER_ELEMENT;
    for (let plane = 0; plane < width; plane++) {
      for (let at = plane; at < target.length; at += width) target[at] = bytes[read++];
    }
    tables[table][name] = column;
  }
  return tables;
}

/** Where each run starts, given the lengths of the runs; and last, where they all end. */
export function startsOf(lengths) {
  const starts = new Int32Array(lengths.length + 1);
  for (let run = 0; run < lengths.length; run++) starts[run + 1] = starts[run] + lengths[run];
  return starts;
}
