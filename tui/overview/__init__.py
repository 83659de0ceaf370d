"""What a large window shows beside a page. No panel asks which procedure it has."""
