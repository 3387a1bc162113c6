/** Whether the path of an output stands for standard output. */
export function isStandardOutput(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdout';
}

/** The file that a flag names, unless it is absent or stands for standard output. */
export function fileOf(path: string | undefined): string | undefined {
  return isStandardOutput(path) ? undefined : path;
}
