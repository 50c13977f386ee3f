export let level = 1;

export function change(): void {
  level++;
}
