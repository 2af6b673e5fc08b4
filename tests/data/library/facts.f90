! Prints what the Fortran module says of a fluid and of mistakes, one line for each.
program facts
  use hfctab
  implicit none
  character(200) :: why
  type(hfctab_fluid) :: fluid
  type(hfctab_function) :: f
  double precision :: too_few(1)

  print "(a)", hfctab_version(), hfctab_fluid_name(1), hfctab_fluid_name(hfctab_fluid_count())
  fluid = hfctab_open("R401Z", why=why)
  print "(l1, 1x, a)", hfctab_is_ready(fluid), trim(why)

  fluid = hfctab_open("r454b")
  print "(a)", hfctab_name(fluid), hfctab_component(fluid, hfctab_component_count(fluid)), hfctab_sources(fluid)
  print "(f5.3, 1x, f6.2, 1x, i0)", hfctab_fraction(fluid, 1), hfctab_constant(fluid, "critical_T"), &
    len(hfctab_warnings(fluid))

  f = hfctab_bind(fluid, "p,h", "T,rho")
  print "(a)", hfctab_message(hfctab_call(f, 1d6, 4d5, too_few)), hfctab_explain(f, -1d0, 4d5)
  call hfctab_unbind(f)
  call hfctab_close(fluid)
  call hfctab_close(fluid)
end program
