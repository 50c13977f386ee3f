// Built for wasm32. It shares a memory with the test, which writes "records.h".
#include "records.h"

double total_mass(const Body *bodies, int count) {
  double total = 0;
  for (int index = 0; index < count; index++) {
    if (bodies[index].alive) total += bodies[index].mass * bodies[index].at.y + bodies[index].axes[2];
  }
  return total;
}

// Makes a body of each string in a NULL-ended table, and returns their number.
int spawn(char **names, Body *bodies) {
  int count = 0;
  for (; names[count]; count++) {
    Body *body = &bodies[count];
    body->name = (uint32_t)names[count];
    body->id = -1ll - count;
    body->at.x = count + 0.5f;
    for (unsigned at = 0; at < sizeof body->tag && names[count][at]; at++) body->tag[at] = names[count][at] & ~32;
  }
  return count;
}
