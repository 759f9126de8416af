! A bunch that crosses a magnetic field: its drag, and then its potential at a point that is read.
program sources
  use etawake
  implicit none
  real(c_double), target :: x, y, phi
  real(c_double) :: force(3)
  type(etawake_results) :: results
  type(etawake_error) :: error
  type(c_ptr) :: plasma, plan

  read *, x, y
  plasma = etawake_plasma_new()
  call check(etawake_plasma_add(plasma, &
      etawake_species(omega_p=1d0, v_th=1d0, omega_c=2d0, collision_rate=0.3d0), error))
  call check(etawake_plasma_add(plasma, etawake_species(model=ETAWAKE_STATIC, k_debye=0.2d0), error))
  call check(etawake_plasma_set_field(plasma, [1d0, 1d0, 0d0], error))
  call check(etawake_plasma_bunch_drag(plasma, 3d0, 0.6d0, 0.6d0, force, error))
  call check(etawake_plan_new(plasma, &
      etawake_options(speed=3d0, tolerance=1d-3, sigma_x=0.6d0, sigma_perp=0.6d0), plan, error))
  results%phi = c_loc(phi)
  call check(etawake_plan_evaluate(plan, &
      etawake_grid(columns=1, rows=1, first=c_loc(x), second=c_loc(y)), results, error))
  print '(4es26.17)', force, phi
  call etawake_plan_free(plan)
  call etawake_plasma_free(plasma)

contains

  include 'check.inc'
end program
