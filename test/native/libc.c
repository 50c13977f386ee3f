// Reads pairs of strings and prints what the C library makes of each, one JSON array a line.
#include <bsd/string.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { ROOM = 512 };

static int sign(int value) { return (value > 0) - (value < 0); }

static long place(const void *found, const char *text) { return found ? (const char *)found - text : -1; }

static unsigned checksum(const char *bytes) {
  unsigned sum = 0;
  for (int at = 0; at < ROOM; at++) sum = sum * 31 + (unsigned char)bytes[at];
  return sum;
}

int main(void) {
  struct { char a[ROOM], b[ROOM]; int byte, size; } in;
  while (fread(&in, sizeof in, 1, stdin) == 1) {
    printf("[%zu,%zu,%d,%d,%d,%d,", strlen(in.a), strnlen(in.a, in.size), sign(strcmp(in.a, in.b)),
           sign(strncmp(in.a, in.b, in.size)), sign(strcasecmp(in.a, in.b)), sign(memcmp(in.a, in.b, in.size)));
    printf("%ld,%ld,%ld,%ld,", place(strchr(in.a, in.byte), in.a), place(strrchr(in.a, in.byte), in.a),
           place(memchr(in.a, in.byte, in.size), in.a), place(strstr(in.a, in.b), in.a));
    size_t length = strlcat(in.a, in.b, in.size);
    printf("%zu,%u,", length, checksum(in.a));
    length = strlcpy(in.a, in.b, in.size);
    printf("%zu,%u]\n", length, checksum(in.a));
  }
}
