# neofetch, without the figures that change from moment to moment.

steady=(--config none --disable uptime memory packages cpu)
neofetch "${steady[@]}" --stdout
TERM=xterm neofetch "${steady[@]}"
TERM=xterm neofetch "${steady[@]}" --ascii_distro Alpine --colors 1 2 3 4 5 6
neofetch --help
neofetch --print_config
