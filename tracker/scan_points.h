#pragma once

#include <vector>

#include "codec/bytes.h"
#include "face/adaptation.h"

namespace snhc {

/// Where the landmark model sees the canonical face's vertices on a scan, without those over holes.
/// Throws DataError, with the scan's name, if there is no face.
std::vector<ScanPoint> find_scan_points(const Model& scan);

/// Replaces a scan's feature points by those of a text. A line has a point's name or number, and
/// then either x, y and z or the number that the scan's file gives a vertex, counted from 1. Throws
/// DataError with the line.
void read_feature_points(ByteSpan text, Model& scan);

}  // namespace snhc
