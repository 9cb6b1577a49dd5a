#include "codec/iso_fields.h"

#include <algorithm>

namespace snhc {

IsoFieldValues fields_of(const FapFrame& faps) {
  const Viseme& viseme = faps.viseme;
  const Expression& expression = faps.expression;
  IsoFieldValues fields{viseme.select1,     viseme.select2,        viseme.blend,
                        viseme.define,      expression.select1,    expression.intensity1,
                        expression.select2, expression.intensity2, expression.init_face,
                        expression.define};
  std::copy_n(&faps.values[kFirstLowLevelFap], kLowLevelFapCount, &fields[kHighLevelFieldCount]);
  return fields;
}

void set_fields(FapFrame& faps, const IsoFieldValues& fields) {
  const auto byte = [&](int n) { return static_cast<std::uint8_t>(fields[n]); };
  faps.viseme = {byte(0), byte(1), byte(2), fields[3] != 0};
  faps.expression = {byte(4), byte(5), byte(6), byte(7), fields[8] != 0, fields[9] != 0};
  std::copy_n(&fields[kHighLevelFieldCount], kLowLevelFapCount, &faps.values[kFirstLowLevelFap]);
}

}  // namespace snhc
