! The Fortran 2008 module over hfctab.h, which documents units, ownership and threads. Compile it with your program.
!
!     fluid = hfctab_open("R454B", why=why)
!     f = hfctab_bind(fluid, "p,h", "T,rho", why)
!     status = hfctab_call(f, 1.2d6, 4.3d5, outputs)
!     if (status >= HFCTAB_FAILED) print *, hfctab_message(status)
!     call hfctab_unbind(f)
!     call hfctab_close(fluid)
!
! The names are those of C. Text is Fortran's own, indices count from 1, and hfctab_is_ready stands for "is not NULL".
module hfctab
  use, intrinsic :: iso_c_binding
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  implicit none
  private

  public :: hfctab_open, hfctab_close, hfctab_bind, hfctab_unbind, hfctab_is_ready
  public :: hfctab_call, hfctab_call_many, hfctab_output_count, hfctab_message, hfctab_explain
  public :: hfctab_version, hfctab_fluid_count, hfctab_fluid_name, hfctab_name, hfctab_sources, hfctab_warnings
  public :: hfctab_component_count, hfctab_component, hfctab_fraction, hfctab_constant

  ! Every status from HFCTAB_FAILED up is a failure.
  integer, parameter, public :: HFCTAB_TABLE = 0, HFCTAB_EXACT = 1, HFCTAB_EXTRAPOLATED = 2, HFCTAB_FAILED = 3
  integer, parameter, public :: HFCTAB_NAN_INPUT = 3, HFCTAB_INFINITE_INPUT = 4, HFCTAB_T_TOO_LOW = 5
  integer, parameter, public :: HFCTAB_T_TOO_HIGH = 6, HFCTAB_P_TOO_LOW = 7, HFCTAB_P_TOO_HIGH = 8
  integer, parameter, public :: HFCTAB_RHO_TOO_LOW = 9, HFCTAB_BAD_QUALITY = 10, HFCTAB_ABOVE_CRITICAL = 11
  integer, parameter, public :: HFCTAB_ON_SATURATION = 12, HFCTAB_BAD_COMPOSITION = 13, HFCTAB_NO_CONVERGENCE = 14
  integer, parameter, public :: HFCTAB_UNRESOLVED = 15, HFCTAB_NO_SUCH_PHASE = 16, HFCTAB_NULL_POINTER = 64

  ! Only this module has this status. The arrays of a call are too small for it, or are of different lengths.
  integer, parameter, public :: HFCTAB_WRONG_SIZE = 65

  ! The output "phase" has these values.
  integer, parameter, public :: HFCTAB_LIQUID = 0, HFCTAB_VAPOR = 1, HFCTAB_TWO_PHASE = 2, HFCTAB_SUPERCRITICAL = 3

  ! A reason has room for so many bytes.
  integer(c_size_t), parameter :: REASON_SIZE = 1024

  type, public :: hfctab_fluid
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public :: hfctab_function
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  interface hfctab_is_ready
    module procedure fluid_is_ready, function_is_ready
  end interface

  interface
    type(c_ptr) function c_version() bind(c, name="hfctab_version")
      import
    end function

    integer(c_size_t) function c_fluid_count() bind(c, name="hfctab_fluid_count")
      import
    end function

    type(c_ptr) function c_fluid_name(index) bind(c, name="hfctab_fluid_name")
      import
      integer(c_size_t), value :: index
    end function

    type(c_ptr) function c_open(name, options, why, why_size) bind(c, name="hfctab_open")
      import
      character(kind=c_char), intent(in) :: name(*), options(*)
      character(kind=c_char), intent(out) :: why(*)
      integer(c_size_t), value :: why_size
    end function

    subroutine c_close(fluid) bind(c, name="hfctab_close")
      import
      type(c_ptr), value :: fluid
    end subroutine

    type(c_ptr) function c_name(fluid) bind(c, name="hfctab_name")
      import
      type(c_ptr), value :: fluid
    end function

    type(c_ptr) function c_sources(fluid) bind(c, name="hfctab_sources")
      import
      type(c_ptr), value :: fluid
    end function

    type(c_ptr) function c_warnings(fluid) bind(c, name="hfctab_warnings")
      import
      type(c_ptr), value :: fluid
    end function

    integer(c_size_t) function c_component_count(fluid) bind(c, name="hfctab_component_count")
      import
      type(c_ptr), value :: fluid
    end function

    type(c_ptr) function c_component(fluid, index) bind(c, name="hfctab_component")
      import
      type(c_ptr), value :: fluid
      integer(c_size_t), value :: index
    end function

    real(c_double) function c_fraction(fluid, index) bind(c, name="hfctab_fraction")
      import
      type(c_ptr), value :: fluid
      integer(c_size_t), value :: index
    end function

    real(c_double) function c_constant(fluid, name) bind(c, name="hfctab_constant")
      import
      type(c_ptr), value :: fluid
      character(kind=c_char), intent(in) :: name(*)
    end function

    type(c_ptr) function c_bind(fluid, inputs, outputs, why, why_size) bind(c, name="hfctab_bind")
      import
      type(c_ptr), value :: fluid
      character(kind=c_char), intent(in) :: inputs(*), outputs(*)
      character(kind=c_char), intent(out) :: why(*)
      integer(c_size_t), value :: why_size
    end function

    subroutine c_unbind(f) bind(c, name="hfctab_unbind")
      import
      type(c_ptr), value :: f
    end subroutine

    integer(c_size_t) function c_output_count(f) bind(c, name="hfctab_output_count")
      import
      type(c_ptr), value :: f
    end function

    integer(c_int) function c_call(f, first, second, outputs) bind(c, name="hfctab_call")
      import
      type(c_ptr), value :: f
      real(c_double), value :: first, second
      real(c_double), intent(out) :: outputs(*)
    end function

    integer(c_size_t) function c_call_many(f, count, first, second, outputs, statuses) &
        bind(c, name="hfctab_call_many")
      import
      type(c_ptr), value :: f
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: first(*), second(*)
      type(c_ptr), intent(in) :: outputs(*)
      integer(c_int), intent(out) :: statuses(*)
    end function

    type(c_ptr) function c_message(status) bind(c, name="hfctab_message")
      import
      integer(c_int), value :: status
    end function

    integer(c_int) function c_explain(f, first, second, why, why_size) bind(c, name="hfctab_explain")
      import
      type(c_ptr), value :: f
      real(c_double), value :: first, second
      character(kind=c_char), intent(out) :: why(*)
      integer(c_size_t), value :: why_size
    end function

    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! A fluid that could not be made is not ready, and `why` then has the reason.
  function hfctab_open(name, options, why) result(fluid)
    character(*), intent(in) :: name
    character(*), intent(in), optional :: options
    character(*), intent(out), optional :: why
    type(hfctab_fluid) :: fluid
    character(REASON_SIZE, kind=c_char) :: reason
    if (present(options)) then
      fluid%handle = c_open(trim(name) // c_null_char, trim(options) // c_null_char, reason, REASON_SIZE)
    else
      fluid%handle = c_open(trim(name) // c_null_char, c_null_char, reason, REASON_SIZE)
    end if
    if (present(why)) why = reason(:index(reason, c_null_char) - 1)
  end function

  subroutine hfctab_close(fluid)
    type(hfctab_fluid), intent(inout) :: fluid
    call c_close(fluid%handle)
    fluid%handle = c_null_ptr
  end subroutine

  function hfctab_bind(fluid, inputs, outputs, why) result(f)
    type(hfctab_fluid), intent(in) :: fluid
    character(*), intent(in) :: inputs, outputs
    character(*), intent(out), optional :: why
    type(hfctab_function) :: f
    character(REASON_SIZE, kind=c_char) :: reason
    f%handle = c_bind(fluid%handle, trim(inputs) // c_null_char, trim(outputs) // c_null_char, reason, REASON_SIZE)
    if (present(why)) why = reason(:index(reason, c_null_char) - 1)
  end function

  subroutine hfctab_unbind(f)
    type(hfctab_function), intent(inout) :: f
    call c_unbind(f%handle)
    f%handle = c_null_ptr
  end subroutine

  logical function fluid_is_ready(fluid)
    type(hfctab_fluid), intent(in) :: fluid
    fluid_is_ready = c_associated(fluid%handle)
  end function

  logical function function_is_ready(f)
    type(hfctab_function), intent(in) :: f
    function_is_ready = c_associated(f%handle)
  end function

  integer function hfctab_output_count(f)
    type(hfctab_function), intent(in) :: f
    hfctab_output_count = int(c_output_count(f%handle))
  end function

  integer function hfctab_call(f, first, second, outputs) result(status)
    type(hfctab_function), intent(in) :: f
    real(c_double), intent(in) :: first, second
    real(c_double), intent(out) :: outputs(:)
    status = HFCTAB_WRONG_SIZE
    if (size(outputs) >= hfctab_output_count(f)) status = c_call(f%handle, first, second, outputs)
    if (status >= HFCTAB_FAILED) outputs = ieee_value(first, ieee_quiet_nan)
  end function

  ! Output k of point i goes to outputs(i, k). The result is the number of points that have failed.
  integer function hfctab_call_many(f, first, second, outputs, statuses) result(failed)
    type(hfctab_function), intent(in) :: f
    real(c_double), intent(in) :: first(:), second(:)
    real(c_double), intent(out), contiguous, target :: outputs(:, :)
    integer, intent(out), optional :: statuses(:)
    type(c_ptr) :: columns(size(outputs, 2))
    integer(c_int), allocatable :: found(:)
    logical :: sizes_fit
    integer :: k

    sizes_fit = all([size(second), size(outputs, 1)] == size(first)) .and. size(outputs, 2) >= hfctab_output_count(f)
    if (present(statuses)) sizes_fit = sizes_fit .and. size(statuses) == size(first)
    failed = size(first)
    if (.not. (sizes_fit .and. hfctab_is_ready(f))) outputs = ieee_value(0.0_c_double, ieee_quiet_nan)
    if (present(statuses)) statuses = HFCTAB_WRONG_SIZE
    if (.not. sizes_fit .or. size(first) == 0) return

    columns = [(c_loc(outputs(1, k)), k = 1, size(columns))]
    allocate(found(size(first)))
    failed = int(c_call_many(f%handle, size(first, kind=c_size_t), first, second, columns, found))
    if (present(statuses)) statuses = found
  end function

  function hfctab_message(status) result(text)
    integer, intent(in) :: status
    character(:), allocatable :: text
    if (status == HFCTAB_WRONG_SIZE) then
      text = "the arrays are too small for the outputs, or are of different lengths"
    else
      text = from_c(c_message(int(status, c_int)))
    end if
  end function

  ! Why a point fails. The text is empty if it does not.
  function hfctab_explain(f, first, second) result(text)
    type(hfctab_function), intent(in) :: f
    real(c_double), intent(in) :: first, second
    character(:), allocatable :: text
    character(REASON_SIZE, kind=c_char) :: reason
    text = ""
    if (c_explain(f%handle, first, second, reason, REASON_SIZE) >= HFCTAB_FAILED) then
      text = reason(:index(reason, c_null_char) - 1)
    end if
  end function

  function hfctab_version() result(text)
    character(:), allocatable :: text
    text = from_c(c_version())
  end function

  integer function hfctab_fluid_count()
    hfctab_fluid_count = int(c_fluid_count())
  end function

  function hfctab_fluid_name(index) result(text)
    integer, intent(in) :: index
    character(:), allocatable :: text
    text = from_c(c_fluid_name(int(index - 1, c_size_t)))
  end function

  function hfctab_name(fluid) result(text)
    type(hfctab_fluid), intent(in) :: fluid
    character(:), allocatable :: text
    text = from_c(c_name(fluid%handle))
  end function

  function hfctab_sources(fluid) result(text)
    type(hfctab_fluid), intent(in) :: fluid
    character(:), allocatable :: text
    text = from_c(c_sources(fluid%handle))
  end function

  function hfctab_warnings(fluid) result(text)
    type(hfctab_fluid), intent(in) :: fluid
    character(:), allocatable :: text
    text = from_c(c_warnings(fluid%handle))
  end function

  integer function hfctab_component_count(fluid)
    type(hfctab_fluid), intent(in) :: fluid
    hfctab_component_count = int(c_component_count(fluid%handle))
  end function

  function hfctab_component(fluid, index) result(text)
    type(hfctab_fluid), intent(in) :: fluid
    integer, intent(in) :: index
    character(:), allocatable :: text
    text = from_c(c_component(fluid%handle, int(index - 1, c_size_t)))
  end function

  real(c_double) function hfctab_fraction(fluid, index)
    type(hfctab_fluid), intent(in) :: fluid
    integer, intent(in) :: index
    hfctab_fraction = c_fraction(fluid%handle, int(index - 1, c_size_t))
  end function

  real(c_double) function hfctab_constant(fluid, name)
    type(hfctab_fluid), intent(in) :: fluid
    character(*), intent(in) :: name
    hfctab_constant = c_constant(fluid%handle, trim(name) // c_null_char)
  end function

  ! A copy of the library's text. That of a null pointer is empty.
  function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    text = ""
    if (.not. c_associated(pointer)) return
    call c_f_pointer(pointer, letters, [c_length(pointer)])
    if (size(letters) > 0) text = transfer(letters, repeat(" ", size(letters)))
  end function

end module
