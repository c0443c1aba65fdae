from oppmaint_gui.app import main

raise SystemExit(main())
