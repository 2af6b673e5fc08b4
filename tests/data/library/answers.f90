! Does what answers.c does. It asks for each point both alone and in an array, and stops if the two differ.
program answers
  use hfctab
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  character(4096) :: path, name, options, inputs, outputs
  character(256) :: why
  type(hfctab_fluid) :: fluid
  type(hfctab_function) :: f
  integer :: file, has_ended, points

  call get_command_argument(1, path)
  open(newunit=file, file=path, status="old")
  do
    read(file, "(a)", iostat=has_ended) name, options, inputs, outputs
    if (has_ended /= 0) exit
    fluid = hfctab_open(name, options, why)
    if (hfctab_is_ready(fluid)) f = hfctab_bind(fluid, inputs, outputs, why)
    if (.not. hfctab_is_ready(f)) error stop trim(why)
    read(file, *) points
    call answer_points()
    call hfctab_unbind(f)
    call hfctab_close(fluid)
  end do

contains

  subroutine answer_points()
    real(real64) :: first(points), second(points)
    real(real64), allocatable :: values(:, :), alone(:)
    integer :: statuses(points), failed, i

    allocate(values(points, hfctab_output_count(f)), alone(hfctab_output_count(f)))
    read(file, *) (first(i), second(i), i = 1, points)
    failed = hfctab_call_many(f, first, second, values, statuses)
    if (failed /= count(statuses >= HFCTAB_FAILED)) error stop "the failures are miscounted"
    do i = 1, points
      if (hfctab_call(f, first(i), second(i), alone) /= statuses(i)) error stop "the statuses differ"
      if (statuses(i) < HFCTAB_FAILED .and. any(transfer(alone, [0_int64]) /= transfer(values(i, :), [0_int64]))) &
        error stop "the values differ"
      print "(i0, *(1x, es25.17e3))", statuses(i), values(i, :)
    end do
  end subroutine

end program
