"""A library in an OpenSearch cluster, which does all its sharding, replication and recovery.

    NAME         a document for each caption: its record, its meaning and its terms      documents.py
    NAME.state   the state and the writer's lease, in one document                       state.py
                 all that the library has been taught, in another                        lessons.py

The engine has no transactions, so each thing that must happen whole is one write of one document.
"""
