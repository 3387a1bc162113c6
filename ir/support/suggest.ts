function editDistance(left: string, right: string): number {
  let row = Array.from({ length: right.length + 1 }, (_, index) => index);
  for (let i = 1; i <= left.length; i++) {
    const next = [i];
    for (let j = 1; j <= right.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (left[i - 1] === right[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[right.length];
}

const listedAtMost = 12;

/** Help for a name that matches nothing: the nearest known name, or else the choices. */
export function suggest(name: string, known: Iterable<string>): string | undefined {
  const choices = [...known];
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const choice of choices) {
    if (Math.abs(choice.length - name.length) >= bestDistance) continue;
    const distance = editDistance(name.toLowerCase(), choice.toLowerCase());
    if (distance < bestDistance && distance < name.length) {
      best = choice;
      bestDistance = distance;
    }
  }
  if (best !== undefined) return `did you mean \`${best}\`?`;
  if (choices.length === 0) return undefined;
  const listed = choices.slice(0, listedAtMost).map((choice) => `\`${choice}\``);
  return `the choices are ${listed.join(', ')}${choices.length > listedAtMost ? ', …' : ''}`;
}
