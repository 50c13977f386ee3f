// Reads cases of "n value middle key..." and prints what libstdc++ makes of each, as a line of JSON.
#include <algorithm>
#include <iostream>
#include <numeric>
#include <vector>

struct Item {
  int key, id;
  bool operator==(const Item& other) const { return key == other.key; }
  bool operator<(const Item& other) const { return key < other.key; }
};
using Items = std::vector<Item>;

template <class Iterator> void print(const char* name, Iterator first, Iterator last, int Item::*member = &Item::id) {
  std::cout << '"' << name << "\":[";
  for (auto at = first; at != last; ++at) std::cout << (at == first ? "" : ",") << (*at).*member;
  std::cout << "],";
}

void print(const char* name, long value) { std::cout << '"' << name << "\":" << value << ','; }

int main() {
  for (int n, value, middle; std::cin >> n >> value >> middle;) {
    Items items(n);
    for (int id = 0; id < n; id++) std::cin >> items[id].key, items[id].id = id;
    const Item wanted{value, 0};
    const auto isLow = [&](const Item& item) { return item.key < value; };
    Items v = items;
    const auto first = v.begin(), last = v.end();
    const auto reset = [&] { std::copy(items.begin(), items.end(), first); };
    std::cout << '{';
    print("find", std::find(first, last, wanted) - first);
    print("findIf", std::find_if(first, last, isLow) - first);
    print("count", std::count(first, last, wanted));
    print("countIf", std::count_if(first, last, isLow));
    print("equal", std::equal(first, first + middle / 8, last - middle / 8));
    print("reduce", std::accumulate(first, last, 7L, [](long total, const Item& item) { return (total * 3 + item.key) % 1009; }));
    print("copyIf", first, std::copy_if(items.begin(), items.end(), first, isLow));
    reset(), print("removeIf", first, std::remove_if(first, last, isLow));
    reset(), print("unique", first, std::unique(first, last));
    reset(), print("partition", first, std::stable_partition(first, last, isLow));
    reset(), std::reverse(first, last), print("reverse", first, last);
    reset(), print("rotate", std::rotate(first, first + middle, last) - first), print("rotated", first, last);
    reset(), std::swap_ranges(first, first + middle / 2, last - middle / 2), print("swapRanges", first, last);
    print("transform", first, std::transform(items.begin(), items.end(), first, [](Item item) { return Item{0, item.key * 2}; }));
    reset(), std::sort(first, last), print("sort", first, last, &Item::key);
    reset(), std::nth_element(first, first + middle, last), print("nthElement", middle < n ? v[middle].key : 0);
    reset(), std::stable_sort(first, last), print("radixSort", first, last);
    print("lowerBound", std::lower_bound(first, last, wanted) - first);
    print("upperBound", std::upper_bound(first, last, wanted) - first);
    std::vector<int> counted(n);
    std::iota(counted.begin(), counted.end(), value);
    std::cout << "\"iota\":" << std::accumulate(counted.begin(), counted.end(), 0) << "}\n";
  }
}
