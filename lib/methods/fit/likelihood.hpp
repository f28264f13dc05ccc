#pragma once

// The regression is shared, so it has a room of its own.
#include "regression/likelihood.hpp"
