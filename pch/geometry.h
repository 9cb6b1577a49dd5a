#include <Eigen/Core>
#include <Eigen/Geometry>

#include "pch/standard.h"
