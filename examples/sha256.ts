/** SHA-256 as in FIPS 180-4, at one round a cycle. The sender pads the message. */
import {
  array,
  defineModule,
  flip,
  fromBits,
  input,
  type RtlSignal,
  stateMachine,
  stream,
  struct,
  toBits,
  uint,
  type ValueOf,
} from 'rtlc';

type Word = RtlSignal<32>;

const word = uint(32);
const Hash = struct({ a: word, b: word, c: word, d: word, e: word, f: word, g: word, h: word });

/** 64 bytes of a message, the first in the top bits. `last` ends the message. */
const Block = struct({ bytes: uint(512), last: uint(1) });

const primes: number[] = [];
for (let n = 2; primes.length < 64; n++) if (primes.every((prime) => n % prime !== 0)) primes.push(n);

/** The standard's constants are the first 32 bits of the fractional parts of the roots of primes. */
const fraction = (root: number): number => Math.floor((root % 1) * 2 ** 32);
const roundConstants = primes.map(Math.cbrt).map(fraction);
const [a, b, c, d, e, f, g, h] = primes.map(Math.sqrt).map(fraction);
const initialHash = { a, b, c, d, e, f, g, h };

const choose = (x: Word, y: Word, z: Word): Word => x.and(y).xor(x.not().and(z));
const majority = (x: Word, y: Word, z: Word): Word => x.and(y).xor(x.and(z)).xor(y.and(z));
const bigSigma0 = (x: Word): Word => x.ror(2).xor(x.ror(13)).xor(x.ror(22));
const bigSigma1 = (x: Word): Word => x.ror(6).xor(x.ror(11)).xor(x.ror(25));
const sigma0 = (x: Word): Word => x.ror(7).xor(x.ror(18)).xor(x.shr(3));
const sigma1 = (x: Word): Word => x.ror(17).xor(x.ror(19)).xor(x.shr(10));

const wordsOf = (hash: ValueOf<typeof Hash>) => fromBits(array(word, 8), toBits(hash)).reversed();

export default defineModule(
  'sha256',
  (m) => {
    const io = m.io({ clk: input(), rst: input(), block: flip(stream(Block)), digest: stream(uint(256)) });
    const domain = m.domain({ clk: io.clk, syncRst: io.rst });

    const state = stateMachine(domain, 'state', ['Idle', 'Compress', 'Add', 'Done']);
    const round = domain.reg('round', uint(6), 0);
    const hash = domain.reg('hash', Hash, initialHash, { doc: 'The hash of the blocks so far' });
    const work = domain.reg('work', Hash, undefined, { doc: 'The working variables' });
    const w = domain.reg('w', array(word, 16), undefined, { doc: "The message schedule, from this round's word on" });
    const last = domain.reg('last');

    const k = m.memory('round_constants', word, 64, { init: roundConstants }).read(round, { name: 'k' });
    const { a, b, c, d, e, f, g, h } = work;
    const t1 = m.wire(
      't1',
      h
        .add(bigSigma1(e))
        .add(choose(e, f, g))
        .add(k)
        .add(w.at(0)),
    );
    const t2 = m.wire('t2', bigSigma0(a).add(majority(a, b, c)));
    const scheduled = m.wire(
      'scheduled',
      sigma1(w.at(14))
        .add(w.at(9))
        .add(sigma0(w.at(1)))
        .add(w.at(0)),
    );

    state.states({
      Idle: () =>
        m.if(io.block.valid, () => {
          w.assign(fromBits(array(word, 16), io.block.data.bytes).reversed());
          last.assign(io.block.data.last);
          work.assign(hash);
          state.goto('Compress');
        }),
      Compress: () => {
        work.assign({ a: t1.add(t2), b: a, c: b, d: c, e: d.add(t1), f: e, g: f, h: g });
        w.assign(w.shiftDown(scheduled));
        round.assign(round.add(1));
        m.if(round.eq(63), () => state.goto('Add'));
      },
      Add: () => {
        wordsOf(hash).assign(wordsOf(hash).zip(wordsOf(work), (sofar, added) => sofar.add(added)));
        m.if(last, () => state.goto('Done')).else(() => state.goto('Idle'));
      },
      Done: () =>
        m.if(io.digest.ready, () => {
          hash.assign(initialHash);
          state.goto('Idle');
        }),
    });

    io.block.ready.assign(state.is('Idle'));
    io.digest.valid.assign(state.is('Done'));
    io.digest.data.assign(toBits(hash));
    return io;
  },
  { doc: 'Hashes padded 512-bit blocks, one in 66 cycles, and offers the digest after the last of a message.' },
);
