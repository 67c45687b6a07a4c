from macroround.cli import main

main()
