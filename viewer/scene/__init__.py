"""The sphere as PyVista meshes: built once, for the page, the native window and exports alike."""
