! The enumerations of midbf.h, which explains them.
module midbf_constants
  implicit none

  integer, parameter :: MIDBF_SUCCESS = 0
  integer, parameter :: MIDBF_ERROR_ARGUMENT = 1
  integer, parameter :: MIDBF_ERROR_NOT_FINITE = 2
  integer, parameter :: MIDBF_ERROR_CALLBACK = 3
  integer, parameter :: MIDBF_ERROR_CANCELLED = 4
  integer, parameter :: MIDBF_ERROR_MEMORY = 5
  integer, parameter :: MIDBF_ERROR_TOLERANCE = 6
  integer, parameter :: MIDBF_ERROR_RECOVERY = 7
  integer, parameter :: MIDBF_ERROR_IO = 8
  integer, parameter :: MIDBF_ERROR_FORMAT = 9
  integer, parameter :: MIDBF_ERROR_INTERNAL = 10

  integer, parameter :: MIDBF_CAUSE_NONE = 0
  integer, parameter :: MIDBF_CAUSE_ROUNDING = 1
  integer, parameter :: MIDBF_CAUSE_NOISE = 2
  integer, parameter :: MIDBF_CAUSE_RANK_LIMIT = 3
  integer, parameter :: MIDBF_CAUSE_MEMORY_LIMIT = 4
  integer, parameter :: MIDBF_CAUSE_TOO_FEW_LINES = 5
  integer, parameter :: MIDBF_CAUSE_UNDERSAMPLED = 6
  integer, parameter :: MIDBF_CAUSE_NOT_LOW_RANK = 7
  integer, parameter :: MIDBF_CAUSE_NOT_CONVERGED = 8
  integer, parameter :: MIDBF_CAUSE_EDGE = 9

  integer, parameter :: MIDBF_ROWS = 0
  integer, parameter :: MIDBF_COLUMNS = 1

  integer, parameter :: MIDBF_FORWARD = 0
  integer, parameter :: MIDBF_TRANSPOSE = 1
  integer, parameter :: MIDBF_ADJOINT = 2

  integer, parameter :: MIDBF_STAGE_PLAN = 0
  integer, parameter :: MIDBF_STAGE_RECOVERY = 1
  integer, parameter :: MIDBF_STAGE_LAYOUT = 2
  integer, parameter :: MIDBF_STAGE_BUILD = 3
  integer, parameter :: MIDBF_STAGE_CHECK = 4

  integer, parameter :: MIDBF_METHOD_AUTO = 0
  integer, parameter :: MIDBF_METHOD_SHARED = 1
  integer, parameter :: MIDBF_METHOD_PER_PAIR = 2
  integer, parameter :: MIDBF_METHOD_DIRECT = 3
  integer, parameter :: MIDBF_METHOD_DENSE = 4

  integer, parameter :: MIDBF_CHECK_AUTO = 0
  integer, parameter :: MIDBF_CHECK_COMPLETE = 1
  integer, parameter :: MIDBF_CHECK_SAMPLED = 2

  integer, parameter :: MIDBF_PRECISION_AUTO = 0
  integer, parameter :: MIDBF_PRECISION_DOUBLE = 1

  integer, parameter :: MIDBF_UNWRAPPING_CHAINED = 0
  integer, parameter :: MIDBF_UNWRAPPING_TREE = 1
  integer, parameter :: MIDBF_UNWRAPPING_THIRD_ORDER = 2

  integer, parameter :: MIDBF_SAMPLING_SPREAD = 0
  integer, parameter :: MIDBF_SAMPLING_MOCK_CHEBYSHEV = 1

  integer, parameter :: MIDBF_UNIT_TURNS = 0
  integer, parameter :: MIDBF_UNIT_RADIANS = 1

  integer, parameter :: MIDBF_STATISTIC_BYTES = 0
  integer, parameter :: MIDBF_STATISTIC_WORKSPACE_BYTES = 1
  integer, parameter :: MIDBF_STATISTIC_THREADS = 2
  integer, parameter :: MIDBF_STATISTIC_DEPTH = 3
  integer, parameter :: MIDBF_STATISTIC_LEVELS = 4
  integer, parameter :: MIDBF_STATISTIC_BASIS_RANK = 5
  integer, parameter :: MIDBF_STATISTIC_PHASE_RANK = 6
  integer, parameter :: MIDBF_STATISTIC_PRECISION_BITS = 7
  integer, parameter :: MIDBF_STATISTIC_GEMM_FLOPS = 8
  integer, parameter :: MIDBF_STATISTIC_ENTRIES = 9

  integer, parameter :: MIDBF_BLOCK_TYPE_BUTTERFLY = 0
  integer, parameter :: MIDBF_BLOCK_TYPE_LOW_RANK = 1
  integer, parameter :: MIDBF_BLOCK_TYPE_DENSE = 2
  integer, parameter :: MIDBF_BLOCK_TYPE_PATCH = 3

  integer, parameter :: MIDBF_TYPE_COMPLEX_DOUBLE = 0
  integer, parameter :: MIDBF_TYPE_COMPLEX_FLOAT = 1
  integer, parameter :: MIDBF_TYPE_DOUBLE = 2
  integer, parameter :: MIDBF_TYPE_FLOAT = 3

  integer, parameter :: MIDBF_MAX_AXES = 4
end module
