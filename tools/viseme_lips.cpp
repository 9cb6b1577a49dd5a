// For scripts/lip_bench.py: prints the stock visemes as CSV, a row for each and a column for each
// low-level FAP.

#include <iostream>

#include "codec/stock_faces.h"

int main() {
  using namespace snhc;
  std::cout << "viseme";
  for (const auto& spec : kFaps) {
    if (spec.number >= kFirstLowLevelFap) std::cout << ',' << spec.name;
  }
  for (int viseme = 0; viseme < kVisemeCount; ++viseme) {
    std::cout << '\n' << viseme;
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      std::cout << ',' << stock_visemes()[viseme][number];
    }
  }
  std::cout << '\n';
}
