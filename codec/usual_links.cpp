#include "codec/usual_links.h"

#include "codec/frame_model.h"
#include "codec/usual_link_table.h"

namespace snhc {
namespace {

static_assert(kUsualLinks.size() == kLinkedChannels.size() * (kLinkedChannels.size() - 1) / 2);

/// Each channel's place in the table, or -1.
constexpr auto kPlaces = [] {
  std::array<int, kChannelCount> places{};
  places.fill(-1);
  int place = 0;
  for (const int channel : kLinkedChannels) places[channel] = place++;
  return places;
}();

}  // namespace

std::int32_t usual_link(int source, int channel) {
  const int row = kPlaces[channel];
  const int column = kPlaces[source];
  return column >= 0 && column < row ? kUsualLinks[row * (row - 1) / 2 + column] : 0;
}

}  // namespace snhc
