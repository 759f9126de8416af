! Calls what the Fortran example leaves out, and prints each answer on a line.
module lorentzian_ions
  use etawake
  implicit none
contains
  subroutine lorentzian(u, speed, context, phi) bind(c)
    real(c_double), value :: u, speed
    type(c_ptr), value :: context
    real(c_double), intent(out) :: phi(2)
    real(c_double), pointer :: half_width
    complex(c_double_complex) :: response
    call c_f_pointer(context, half_width)
    response = -1 / cmplx(u * speed, half_width, c_double)**2
    phi = [real(response), aimag(response)]
  end subroutine
end module

program bindings
  use lorentzian_ions
  implicit none
  procedure(etawake_response), pointer :: checked_against_the_interface
  real(c_double), target :: half_width = 1, origin = 0, induced
  real(c_double) :: force
  complex(c_double_complex) :: z
  type(etawake_species) :: ions
  type(etawake_grid) :: grid
  type(etawake_results) :: results
  type(etawake_error) :: error
  type(c_ptr) :: plasma, plan
  type(etawake_growth) :: growth
  integer :: codes(10)

  read *, z
  print '(4es26.17)', etawake_eta(z), etawake_eta_prime(z)

  plasma = etawake_plasma_new()
  codes(1) = etawake_plasma_add(plasma, etawake_species(omega_p=1d0, v_th=1d0), error)
  codes(2) = etawake_plasma_check_stability(plasma, error)
  codes(3) = etawake_plasma_drag(plasma, 4d0, 100d0, force, error)
  print *, force
  call etawake_plasma_free(plasma)

  checked_against_the_interface => lorentzian
  ions%model = ETAWAKE_CUSTOM
  ions%response = c_funloc(lorentzian)
  ions%context = c_loc(half_width)
  grid = etawake_grid(columns=1, rows=1, first=c_loc(origin), second=c_loc(origin))
  results%phi_induced = c_loc(induced)
  plasma = etawake_plasma_new()
  codes(4) = etawake_plasma_add(plasma, ions, error)
  codes(5) = etawake_plan_new(plasma, etawake_options(speed=4d0, fields=ETAWAKE_INDUCED), plan, error)
  codes(6) = etawake_plan_evaluate(plan, grid, results, error)
  print *, induced
  call etawake_plan_free(plan)

  call etawake_plasma_free(plasma)

  plasma = etawake_plasma_new()
  codes(7) = etawake_plasma_add(plasma, etawake_species(model=ETAWAKE_FERMI, omega_p=1d0/3, &
      v_fermi=0.63971943089d0, k_fermi=0.63971943089d0, theta=0.02d0), error)
  codes(8) = etawake_plasma_certify(plasma, growth, error)
  codes(9) = etawake_plasma_drag(plasma, 1.27943886179d0, 1d6, force, error)
  print *, force

  codes(10) = etawake_plasma_add(plasma, etawake_species(model=9), error)
  call etawake_plasma_free(plasma)
  print '(10i2)', codes
  print '(a)', etawake_message(error)
end program
