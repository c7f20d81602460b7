from trundle.cli import main

main()
