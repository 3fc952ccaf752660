// JavaScript, because workers load it without a compiler.

const HEADER_SIZE = 8;

/** What the tests throw when a log is not what its writers wrote. */
export class Corruption extends Error {}

const bodyLength = (writer, sequence) => (writer * 7 + sequence * 13) % 90;
const fillByte = (writer, sequence) => 1 + ((writer * 31 + sequence) % 250);

/** A record as three vectors. Its writer and sequence number determine every byte, and it ends in 255. */
export function encode(writer, sequence) {
  const header = Buffer.alloc(HEADER_SIZE);
  header.writeUInt32LE(writer, 0);
  header.writeUInt32LE(sequence, 4);
  return [header, Buffer.alloc(bodyLength(writer, sequence), fillByte(writer, sequence)), Buffer.of(255)];
}

/**
 * Checks that `log` is whole records, each writer's in order with none missing or repeated.
 * `next` maps a writer to its next sequence number, and is updated; a writer not in it may start anywhere.
 */
export function checkLog(log, next = new Map()) {
  for (let offset = 0; offset < log.length;) {
    if (offset + HEADER_SIZE > log.length) throw new Corruption(`torn header at ${offset}`);
    const [writer, sequence] = [log.readUInt32LE(offset), log.readUInt32LE(offset + 4)];
    const end = offset + HEADER_SIZE + bodyLength(writer, sequence);
    let position = offset + HEADER_SIZE;
    while (position < end && log[position] === fillByte(writer, sequence)) position++;
    if (position < end || log[end] !== 255) throw new Corruption(`torn record at ${offset}`);
    if (sequence !== (next.get(writer) ?? sequence)) {
      throw new Corruption(`writer ${writer} has record ${sequence} in place of ${next.get(writer)}`);
    }
    next.set(writer, sequence + 1);
    offset = end + 1;
  }
  return next;
}
