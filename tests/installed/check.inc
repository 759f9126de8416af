  ! Stops the program, with the message in its variable `error`, unless the call succeeded.
  subroutine check(code)
    integer(c_int), intent(in) :: code
    if (code == ETAWAKE_OK) return
    print '(a)', etawake_message(error)
    error stop 1
  end subroutine
