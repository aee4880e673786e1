! The generic `apply` that factorizations and workspaces inherit. This file and its include file lie
! beside midbf.f90, because compilers differ in where they look for a nested include.
module midbf_operators
  use midbf_arrays
  use midbf_messages
  implicit none
  private

  ! call k%apply(input, output, operation), where `operation` is MIDBF_FORWARD (the default),
  ! MIDBF_TRANSPOSE or MIDBF_ADJOINT. Only an array that is not contiguous is copied.
  type, public, abstract :: linear_operator
  contains
    procedure(apply_any), deferred :: apply_arrays
    procedure, private :: apply_zz, apply_zc, apply_cz, apply_cc, apply_dz, apply_dc
    procedure, private :: apply_dd, apply_ds, apply_sz, apply_sc, apply_sd, apply_ss
    generic :: apply => apply_zz, apply_zc, apply_cz, apply_cc, apply_dz, apply_dc
    generic :: apply => apply_dd, apply_ds, apply_sz, apply_sc, apply_sd, apply_ss
  end type

  abstract interface
    subroutine apply_any(self, operation, input, output, stat, errmsg)
      import
      class(linear_operator), intent(in) :: self
      integer, intent(in) :: operation
      type(array), intent(in) :: input, output
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
    end subroutine
  end interface

  ! The letters of BLAS. A complex input has no real output, so that call does not compile.
  integer, parameter :: z = MIDBF_TYPE_COMPLEX_DOUBLE, c = MIDBF_TYPE_COMPLEX_FLOAT, &
                        d = MIDBF_TYPE_DOUBLE, s = MIDBF_TYPE_FLOAT

contains

  subroutine apply_zz(self, input, output, operation, stat, errmsg)
    complex(c_double) :: input(..), f(:)
    complex(c_double) :: output(..), g(:)
    integer, parameter :: types(2) = [z, z]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_zc(self, input, output, operation, stat, errmsg)
    complex(c_double) :: input(..), f(:)
    complex(c_float) :: output(..), g(:)
    integer, parameter :: types(2) = [z, c]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_cz(self, input, output, operation, stat, errmsg)
    complex(c_float) :: input(..), f(:)
    complex(c_double) :: output(..), g(:)
    integer, parameter :: types(2) = [c, z]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_cc(self, input, output, operation, stat, errmsg)
    complex(c_float) :: input(..), f(:)
    complex(c_float) :: output(..), g(:)
    integer, parameter :: types(2) = [c, c]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_dz(self, input, output, operation, stat, errmsg)
    real(c_double) :: input(..), f(:)
    complex(c_double) :: output(..), g(:)
    integer, parameter :: types(2) = [d, z]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_dc(self, input, output, operation, stat, errmsg)
    real(c_double) :: input(..), f(:)
    complex(c_float) :: output(..), g(:)
    integer, parameter :: types(2) = [d, c]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_dd(self, input, output, operation, stat, errmsg)
    real(c_double) :: input(..), f(:)
    real(c_double) :: output(..), g(:)
    integer, parameter :: types(2) = [d, d]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_ds(self, input, output, operation, stat, errmsg)
    real(c_double) :: input(..), f(:)
    real(c_float) :: output(..), g(:)
    integer, parameter :: types(2) = [d, s]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_sz(self, input, output, operation, stat, errmsg)
    real(c_float) :: input(..), f(:)
    complex(c_double) :: output(..), g(:)
    integer, parameter :: types(2) = [s, z]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_sc(self, input, output, operation, stat, errmsg)
    real(c_float) :: input(..), f(:)
    complex(c_float) :: output(..), g(:)
    integer, parameter :: types(2) = [s, c]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_sd(self, input, output, operation, stat, errmsg)
    real(c_float) :: input(..), f(:)
    real(c_double) :: output(..), g(:)
    integer, parameter :: types(2) = [s, d]
    include "midbf_apply.inc"
  end subroutine

  subroutine apply_ss(self, input, output, operation, stat, errmsg)
    real(c_float) :: input(..), f(:)
    real(c_float) :: output(..), g(:)
    integer, parameter :: types(2) = [s, s]
    include "midbf_apply.inc"
  end subroutine
end module
