import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import sha256 from '../../examples/sha256.js';
import { Simulator } from '../../index.js';
import { casesOf } from '../support/designs.js';
import { expectAgreement } from '../support/differential.js';

const cyclesPerBlock = 66;

const numberOf = (bytes: Buffer) => BigInt(`0x${bytes.toString('hex')}`);
const digestOf = (message: Buffer) => numberOf(createHash('sha256').update(message).digest());
const messageOf = (length: number) => Buffer.from(Array.from({ length }, (_, at) => (at * 167 + length) & 255));

function blocksOf(message: Buffer) {
  const count = Math.ceil((message.length + 9) / 64);
  const padded = Buffer.concat([message, Buffer.of(0x80)], count * 64);
  padded.writeBigUInt64BE(BigInt(message.length * 8), padded.length - 8);
  return Array.from({ length: count }, (_, at) => ({
    block_data_bytes: numberOf(padded.subarray(at * 64, at * 64 + 64)),
    block_data_last: at === count - 1,
  }));
}

it('matches node:crypto on messages of one to five blocks, in both languages', () => {
  const vectors = [0, 3, 55, 56, 64, 300].map(messageOf).flatMap((message) => [
    ...blocksOf(message).flatMap((block) => [
      { set: { ...block, block_valid: 1, digest_ready: 0 }, tick: 1, expect: { block_ready: 0 } },
      {
        set: { block_valid: 0, block_data_bytes: 0 },
        tick: cyclesPerBlock - 2,
        expect: { block_ready: 0, digest_valid: 0 },
      },
      { tick: 3, expect: { block_ready: !block.block_data_last } },
    ]),
    { expect: { digest_valid: 1, digest_data: digestOf(message) } },
    { set: { digest_ready: 1 }, tick: 1, expect: { digest_valid: 0, block_ready: 1 } },
  ]);
  return expectAgreement(casesOf(sha256(), vectors));
});

it('keeps hashing while its inputs are held', () => {
  const sim = new Simulator(sha256());
  const message = Buffer.alloc(4 * 64, 'rtlc');
  const blocks = blocksOf(message);
  sim.set({ ...blocks[0], block_valid: 1 });
  sim.tick(4 * cyclesPerBlock);
  sim.set(blocks[4]);
  sim.tick(cyclesPerBlock);
  expect([sim.get('digest_valid'), sim.get('digest_data')]).toEqual([1n, digestOf(message)]);
});

it('forgets a message that a reset cuts short', () => {
  const sim = new Simulator(sha256());
  const message = messageOf(3);
  sim.set({ ...blocksOf(messageOf(100))[0], block_valid: 1 });
  sim.tick(cyclesPerBlock + 20);
  sim.set({ ...blocksOf(message)[0], rst: 1 });
  sim.tick();
  sim.set('rst', 0);
  sim.tick(cyclesPerBlock);
  expect(sim.get('digest_data')).toBe(digestOf(message));
});
