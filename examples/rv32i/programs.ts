/** Programs for the example, in RISC-V assembly language. */

/** Adds up the primes below 100 with the sieve of Eratosthenes, which has a byte for each number. */
export const sumOfPrimes = `
          li    s0, 100           # the limit
          mv    t0, s0            # a reset leaves the RAM as it is
  clear:  addi  t0, t0, -4
          sw    zero, 0(t0)
          bnez  t0, clear

          li    s1, 0             # the sum
          li    a0, 2             # the candidate
  test:   lbu   t0, 0(a0)
          bnez  t0, next
          add   s1, s1, a0
          jal   ra, strike
  next:   addi  a0, a0, 1
          blt   a0, s0, test
          sw    s1, -4(zero)
          ecall

  # Marks the multiples of a0.
  strike: mv    t0, a0
  again:  add   t0, t0, a0
          bge   t0, s0, done
          sb    a0, 0(t0)
          j     again
  done:   ret
`;

/** Over and over: sorts 16 random words by insertion, and folds them into a checksum. */
export const workload = `
          lui   a0, 0x92d69       # the state of the random numbers
          li    s0, 64            # the end of the list
          li    s1, 0             # the checksum

  round:  li    s2, 0             # the end of the sorted part
  insert: jal   ra, random
          mv    t0, s2
  sift:   beqz  t0, place
          lw    t1, -4(t0)
          bgeu  a0, t1, place
          sw    t1, 0(t0)
          addi  t0, t0, -4
          j     sift
  place:  sw    a0, 0(t0)
          addi  s2, s2, 4
          bltu  s2, s0, insert

  fold:   addi  s2, s2, -4
          slli  t0, s1, 5
          srli  s1, s1, 27
          or    s1, s1, t0
          sb    s1, 1(s2)
          lh    t1, 0(s2)
          add   s1, s1, t1
          lbu   t2, 2(s2)
          lw    t1, 0(s2)
          sra   t1, t1, t2
          sub   s1, s1, t1
          bnez  s2, fold
          sw    s1, -4(zero)
          j     round

  # Steps a0 by Marsaglia's xorshift.
  random: slli  t0, a0, 13
          xor   a0, a0, t0
          srli  t0, a0, 17
          xor   a0, a0, t0
          slli  t0, a0, 5
          xor   a0, a0, t0
          ret
`;
