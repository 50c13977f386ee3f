// The same work in C++, as the limit. Prints the nanoseconds an operation of the row that its argument names.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <random>
#include <string>
#include <vector>

// Makes the compiler forget what it knows about a value and about memory, so that no work is optimised away.
template <class T> T opaque(T value) {
  asm volatile("" : "+r"(value) : : "memory");
  return value;
}

std::string wanted;

template <class Work> void report(const char* name, size_t size, size_t operations, Work work) {
  if (wanted != name + (" " + std::to_string(size))) return;
  using Clock = std::chrono::steady_clock;
  const size_t batch = std::max<size_t>(1, 1000000 / size / (operations > 1 ? 10 : 1));
  std::vector<double> samples;
  for (int sample = 0; sample < 101; sample++) {
    const auto start = Clock::now();
    for (size_t call = 0; call < batch; call++) work();
    samples.push_back(std::chrono::duration<double, std::nano>(Clock::now() - start).count() / batch / operations);
  }
  std::sort(samples.begin(), samples.end());
  std::printf("%f\n", samples[samples.size() / 2]);
}

struct Particle {
  float x, y, z, vx, vy, vz, life, mass;
};

constexpr float DT = 1.0f / 64;

void addScaled(const float* __restrict source, size_t count, float* __restrict target, float factor) {
  for (size_t index = 0; index < count; index++) target[index] += source[index] * factor;
}

inline void step(float& x, float& y, float& z, float& vx, float& vy, float& vz, float& life) {
  const float drag = 1 - DT * 0.25f, wind = DT * 0.5f, fallen = vy * drag - DT * 10, height = y + fallen * DT, left = life - DT;
  x += (vx = vx * drag + wind) * DT;
  z += (vz = vz * drag + wind) * DT;
  y = std::fabs(height);
  vy = fallen * (height < 0 ? -0.75f : 1);
  life = left < 0 ? 4 : left;
}

void mixSine(float* mix, float phase, float step, float gain, float ramp) {
  for (int index = 0; index < 128; index++) {
    const float angle = phase + index * step, turns = std::floor(angle * float(1 / M_PI) + 0.5f);
    const float x = (angle - turns * 3.140625f - turns * 9.676536e-4f) * (1 - 2 * (int(turns) & 1)), s = x * x;
    const float sine = x * (1 + s * (-0.166666596f + s * (0.00833306625f + s * (-0.000198096029f + s * 2.60578064e-06f))));
    const float sample = sine * (gain + index * ramp);
    mix[index] += sample / (1 + std::fabs(sample));
  }
}

int main(int, char** arguments) {
  wanted = arguments[1];
  for (size_t count : {100000, 1000000}) {
    std::vector<float> floats(8 * count, 0.5f);
    report("step-columns", count, count, [&] {
      float* f = opaque(floats.data());
#pragma GCC ivdep
      for (size_t at = 0; at < count; at++)
        step(f[at], f[at + count], f[at + 2 * count], f[at + 3 * count], f[at + 4 * count], f[at + 5 * count], f[at + 6 * count]);
    });
    report("step-records", count, count, [&] {
      for (float *f = opaque(floats.data()), *end = f + 8 * count; f < end; f += 8) step(f[0], f[1], f[2], f[3], f[4], f[5], f[6]);
    });
  }
  for (size_t live : {1000, 100000}) {
    if (wanted != "malloc " + std::to_string(live)) continue;
    std::mt19937 random;
    std::vector<uint32_t> words(1 << 20);
    std::generate(words.begin(), words.end(), random);
    std::vector<void*> blocks(live);
    for (void*& block : blocks) block = std::malloc(16 + (random() >> 20) % 1009);
    size_t next = 0;
    const auto churn = [&] {
      for (int turn = 0; turn < 20000; turn++) {
        const uint32_t word = words[next++ % (1 << 20)];
        void*& block = blocks[word % uint32_t(live)];
        std::free(block);
        block = std::malloc(16 + (word >> 20) % 1009);
      }
    };
    report("malloc", live, 20000, churn);
  }
  std::vector<float> mix(132, 0.5f);
  report("sine", 128, 1, [&] { mixSine(opaque(mix.data()), mix[128], mix[129] / 8, mix[130], mix[131] / 512); });
  std::vector<float> columns(600000, 0.5f);
  report("columns", 100000, 100000, [&] {
    for (size_t at : {0, 100000, 200000}) addScaled(columns.data() + 300000 + at, 100000, opaque(columns.data()) + at, DT);
  });
  for (size_t count : {128, 16384}) {
    report("mix", count, 1, [&] { addScaled(columns.data() + 300000, opaque(count), opaque(columns.data()), 0.5f); });
  }
  std::vector<Particle> shuffled(100000), sorted;
  std::mt19937 random;
  for (Particle& p : shuffled) p.z = random() / 4194304.0f - 512;
  report("sort", 100000, 100000, [&] {
    sorted = shuffled;
    std::sort(sorted.begin(), sorted.end(), [](const Particle& a, const Particle& b) { return a.z < b.z; });
  });
  for (size_t count : {100000, 1000000}) {
    std::vector<Particle> particles(count, {0.5f, 1.5f, 2.5f, 1, 2, 3, 1, 1});
    report("update", count, count, [&] {
      std::for_each_n(opaque(particles.data()), count, [](Particle& p) {
        p.x += p.vx * DT;
        p.y += p.vy * DT;
        p.z += p.vz * DT;
      });
    });
  }
  std::vector<float> floats(163840);
  for (size_t count : {128, 4096, 40960}) {
    report("generate", count, 1, [&] {
      std::generate_n(opaque(floats.data()), opaque(count), [index = 0]() mutable { return index++ * 0.25f - 1; });
    });
  }
  for (size_t count : {128, 16384, 163840}) {
    report("fill", count, 1, [&] { std::fill_n(opaque(floats.data()), opaque(count), 0.1f); });
  }
  for (size_t size : {32, 512, 65536, 655360}) {
    std::vector<char> bytes(2 * size);
    report("copy", size, 1, [&] { std::memmove(opaque(bytes.data()), bytes.data() + size, opaque(size)); });
  }
  for (size_t size : {64, 4096, 40960}) {
    const std::string text(size, 'a');
    report("strlen", size, 1, [&] { opaque(std::strlen(opaque(text.c_str()))); });
  }
  std::string prose;
  while (prose.size() < 4090) prose += "the quick brown fox jumps over the lazy dog and runs on through the field ";
  const std::string a = prose.substr(0, 4090) + "tiger!", b = prose.substr(0, 4090) + "tiger?";
  report("strcmp", 4096, 1, [&] { opaque(std::strcmp(opaque(a.c_str()), b.c_str())); });
  report("strchr", 4096, 1, [&] { opaque(std::strchr(opaque(a.c_str()), '!')); });
  report("strstr", 4096, 1, [&] { opaque(std::strstr(opaque(a.c_str()), opaque("tiger"))); });
}
